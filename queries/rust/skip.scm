; Code that is not worth mutating.

((_ (attribute_item) @_mark . [(attribute_item) (line_comment)]* .
  [(function_item) (mod_item) (impl_item) (const_item) (static_item) (trait_item)] @skip)
  (#match? @_mark "^#\\[(cfg\\((all\\()?test\\b|(\\w+::)*(test|bench|rstest|test_case)\\b)")
  (#set! rule "tests"))
((_ (inner_attribute_item) @_mark) @skip (#match? @_mark "^#!\\[cfg\\(test\\)") (#set! rule "tests"))

((_ (attribute_item) @_mark . [(attribute_item) (line_comment)]* . (_) @skip)
  (#match? @_mark "mutants::skip") (#not-kind? @skip attribute_item line_comment)
  (#set! rule "mutants::skip"))
((_ (inner_attribute_item) @_mark) @skip (#match? @_mark "mutants::skip") (#set! rule "mutants::skip"))

([(attribute_item) (inner_attribute_item) (macro_definition)] @skip (#set! rule "annotations"))
((array_expression length: (_) @skip) (#set! rule "annotations"))

((macro_invocation macro: (_) @_name) @skip
  (#match? @_name "^((log|tracing)::)?(trace|debug|info|warn|error|dbg)$") (#set! rule "logging"))
((if_expression consequence: (block . (expression_statement (macro_invocation macro: (_) @_name)) .) !alternative) @skip
  (#match? @_name "^((log|tracing)::)?(trace|debug|info|warn|error|dbg)$") (#set! rule "logging"))

((call_expression function: (field_expression field: (_) @_name) arguments: (_) @skip)
  (#any-of? @_name "expect" "expect_err" "context" "with_context" "ok_or" "ok_or_else" "map_err")
  (#set! rule "messages") (#set! operators "string"))
((call_expression function: (_) @_name arguments: (_) @skip)
  (#match? @_name "^Err$|Error::\\w+$") (#set! rule "messages") (#set! operators "string"))
((impl_item trait: (_) @_name) @skip (#match? @_name "(^|::)Debug$") (#set! rule "messages"))

((macro_invocation macro: (_) @_name) @skip
  (#match? @_name "^(debug_)?assert(_eq|_ne)?$") (#set! rule "asserts"))

((call_expression function: (_) @_name arguments: (_) @skip)
  (#match? @_name "with_capacity(_and_hasher)?$") (#set! rule "capacity"))
((call_expression function: (field_expression field: (_) @_name)) @skip
  (#any-of? @_name "reserve" "reserve_exact" "shrink_to_fit") (#set! rule "capacity"))
((function_item name: (_) @_name) @skip (#eq? @_name "size_hint") (#set! rule "capacity"))
((call_expression function: (_) @_name arguments: (_) @skip)
  (#match? @_name "(^|::)sleep$") (#set! rule "sleeps"))

((binary_expression operator: ["*" "/"] @skip right: (_) @_one)
  (#any-of? @_one "1" "1.0") (#set! rule "equivalent") (#set! operators "arithmetic"))
((binary_expression operator: ["+" "-"] @skip right: (_) @_zero)
  (#eq? @_zero "0") (#set! rule "equivalent") (#set! operators "arithmetic"))
((binary_expression left: (_) @_length operator: ">" @skip right: (_) @_zero)
  (#match? @_length "\\.len\\(\\)$") (#eq? @_zero "0") (#set! rule "equivalent") (#set! replacement "!="))
; Where one of two values is chosen by comparing them, it makes no difference which wins a tie.
([(if_expression
    condition: (binary_expression left: (_) @_a operator: _ @skip right: (_) @_b)
    consequence: (block . (expression_statement (assignment_expression left: (_) @_one right: (_) @_other)) .) !alternative)
  (if_expression
    condition: (binary_expression left: (_) @_a operator: _ @skip right: (_) @_b)
    consequence: (block . (_) @_one .) alternative: (else_clause (block . (_) @_other .)))]
  (#same-pair? @_a @_b @_one @_other) (#set! rule "equivalent") (#set! replacement "{skip|boundary}"))
((if_expression
  condition: (binary_expression left: (_) @_a operator: _ @skip right: (_) @_b)
  consequence: (block . (binary_expression left: (_) @_one operator: "-" right: (_) @_other) .)
  alternative: (else_clause (block . (_) @_else .)))
  (#same-pair? @_a @_b @_one @_other) (#eq? @_else "0") (#set! rule "equivalent") (#set! replacement "{skip|boundary}"))
; There is no tie where it has just been ruled out.
((if_expression
  condition: (binary_expression left: (_) @_a operator: "!=" right: (_) @_b)
  consequence: (block . [(binary_expression left: (_) @_one operator: _ @skip right: (_) @_other)
    (expression_statement (return_expression (binary_expression left: (_) @_one operator: _ @skip right: (_) @_other)))]))
  (#same-pair? @_a @_b @_one @_other) (#set! rule "equivalent") (#set! replacement "{skip|boundary}"))
; Any mixture makes as good a hash as another.
((impl_item trait: (_) @_name) @skip (#match? @_name "(^|::)Hash$")
  (#set! rule "equivalent") (#set! operators "number arithmetic bitwise statement body"))
; A loop that only looks for something may as well look on.
((for_expression body: (block . (expression_statement (if_expression consequence: (block .
  (expression_statement (assignment_expression right: (boolean_literal))) . (expression_statement (break_expression) @skip) .)
  !alternative)) .))
  (#set! rule "equivalent") (#set! operators "loop-control"))
; A value equals itself by the slow way too.
((if_expression condition: (call_expression function: (_) @_name) @skip consequence: (block . (_) @_then .))
  (#match? @_name "ptr(::|_)eq$") (#match? @_then "^(return )?(true|(\\w+::)*Equal);?$")
  (#set! rule "equivalent") (#set! replacement "false"))

; No test on one machine can make these go the other way.
((if_expression condition: (_) @skip) (#match? @skip "^(cfg!|(\\w+::)*size_of::<usize>)") (#set! rule "platform"))
((const_item value: (_) @skip) (#match? @skip "\\b(PTR|POINTER|USIZE|WORD)_(BYTES|BITS|SIZE|WIDTH) *[<>=]")
  (#set! rule "platform"))
((if_expression consequence: (block . (expression_statement (call_expression function: (_) @_name)) .)) @skip
  (#match? @_name "handle_alloc_error$") (#set! rule "platform"))

; What the author calls a fast path gives the slow one's answer.
([((line_comment) @_said . (expression_statement (if_expression condition: (_) @skip)))
  (if_expression condition: (_) @skip consequence: (block . (line_comment) @_said))]
  (#match? @_said "(?i)fast.?path|optimi[sz]ation|short.?cut|quick\\b") (#set! rule "fast-paths") (#set! replacement "false"))

; A value that only stands for "none" may as well be another. A dropped sign is still tried.
([(let_declaration value: (unary_expression (integer_literal) @skip))
  (field_initializer value: (unary_expression (integer_literal) @skip))]
  (#eq? @skip "1") (#set! rule "sentinels"))
; Rust has no field or array without a value, so one that is yet to be written holds a zero.
([(field_initializer value: (integer_literal) @skip)
  (array_expression . [(integer_literal) @skip (unary_expression (integer_literal) @skip)] length: (_))]
  (#match? @skip "^0(_?[ui]\\w+)?$") (#set! rule "sentinels"))
((array_expression (integer_literal) @skip) @_array
  (#eq? @skip "0") (#match? @_array "^\\[\\w+(, 0){2,}\\]$") (#set! rule "sentinels"))
