; Where a switch may stand.

; A directive such as "use strict" must stay first in its body.
([(function_declaration body: (_) @place) (generator_function_declaration body: (_) @place)
  (method_definition body: (_) @place) (function_expression body: (_) @place) (generator_function body: (_) @place)
  (arrow_function body: (statement_block) @place)]
  (#not-match? @place "^\\{\\s*['\"]use ") (#set! form "statement") (#set! inner) (#set! witness))

; In a block of its own, a declared function would not be the same variable.
((_ body: (statement_block [(function_declaration) (generator_function_declaration)]) @inexact))

; Only a statement in a list, since a new `if` could take over another's `else`.
([(statement_block (statement) @place) (program (statement) @place) (switch_case (statement) @place)
  (switch_default (statement) @place)]
  (#kind? @place expression_statement return_statement throw_statement break_statement continue_statement
    if_statement for_statement for_in_statement while_statement do_statement switch_statement try_statement
    labeled_statement)
  (#not-match? @place "^(['\"]use |super\\(|(module\\.)?exports\\b)") (#set! form "statement"))

; A function or class takes its name from the variable that it is assigned to directly.
([(variable_declarator value: (_) @place) (arrow_function body: (expression) @place)
  (assignment_pattern right: (_) @place) (export_statement value: (_) @place)
  (program (expression_statement (assignment_expression right: (_) @place)))
  (if_statement condition: (parenthesized_expression (expression) @place))
  (while_statement condition: (parenthesized_expression (expression) @place))]
  (#not-kind? @place arrow_function function_expression generator_function class)
  (#set! form "expression"))

; Counts the rounds of a loop, so that an endless one is stopped whatever it runs.
([(for_statement body: (statement_block) @place) (while_statement body: (statement_block) @place)
  (do_statement body: (statement_block) @place)]
  (#set! form "entry") (#set! inner) (#set! loop))
