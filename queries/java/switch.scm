; Where a switch may stand.

(package_declaration) @package

([(method_declaration body: (_) @place) (compact_constructor_declaration body: (_) @place)
  (static_initializer (block) @place)]
  (#set! form "statement") (#set! inner) (#set! witness))
((constructor_body (explicit_constructor_invocation) @after) @place
  (#set! form "statement") (#set! inner) (#set! witness))
((constructor_body) @place (#not-match? @place "\\b(this|super)\\s*\\(")
  (#set! form "statement") (#set! inner) (#set! witness))

; An `if` that tests a pattern can declare a variable for the code after it.
([(block (statement) @place) (constructor_body (statement) @place) (switch_block_statement_group (statement) @place)]
  (#kind? @place expression_statement return_statement throw_statement break_statement continue_statement
    yield_statement if_statement for_statement enhanced_for_statement while_statement do_statement
    switch_expression try_statement try_with_resources_statement synchronized_statement assert_statement
    labeled_statement)
  (#not-match? @place "^(if|while)[^{;]*instanceof\\s+(final\\s+)?[\\w.<>?,\\[\\]]+(\\s+\\w|\\()")
  (#set! form "statement"))

; A pattern's variable would be out of scope, and a constant condition decides what is reachable.
([(if_statement condition: (parenthesized_expression (expression) @place))
  (while_statement condition: (parenthesized_expression (expression) @place))
  (do_statement condition: (parenthesized_expression (expression) @place))
  (for_statement condition: (_) @place)]
  (#not-kind? @place true false)
  (#not-match? @place "instanceof\\s+(final\\s+)?[\\w.<>?,\\[\\]]+(\\s+\\w|\\()")
  (#set! form "condition"))

((block (local_variable_declaration type: (_) @_type .
  (variable_declarator name: (_) @name "=" @place value: (_) @_value) . ";" @place) @_whole)
  (#not-eq? @_type "var") (#not-kind? @_value array_initializer)
  (#not-match? @_whole "^final\\s+(String|int|long|short|byte|char|boolean|float|double)\\s+\\w+\\s*=[^(\\[]*;")
  (#set! form "declaration"))
((block (local_variable_declaration) @place) (#set! form "entry"))

; A constant is copied into its users, and an array initialiser needs its declaration.
((class_body (field_declaration type: (_) .
  (variable_declarator name: (_) @name "=" @place value: (_) @_value) . ";" @place) @_whole)
  (#not-kind? @_value array_initializer) (#match? @_whole "^[^=]*\\bstatic\\b")
  (#not-match? @_whole "^[^=]*\\bfinal\\b[^=]*\\b(String|int|long|short|byte|char|boolean|float|double)\\s+\\w+\\s*=")
  (#set! form "static-field"))
((class_body (field_declaration type: (_) .
  (variable_declarator name: (_) @name "=" @place value: (_) @_value) . ";" @place) @_whole)
  (#not-kind? @_value array_initializer) (#not-match? @_whole "^[^=]*\\bstatic\\b")
  (#not-match? @_whole "^[^=]*\\bfinal\\b[^=]*\\b(String|int|long|short|byte|char|boolean|float|double)\\s+\\w+\\s*=")
  (#set! form "field"))

; Beside the original, these would hide an exception that is never thrown, or unreachable code.
([(method_invocation name: (_) @strict) (object_creation_expression "new" @strict) (throw_statement "throw" @strict)]
  (#inside? @strict try_statement try_with_resources_statement))
[(break_statement) (continue_statement)] @strict
[(switch_block_statement_group (switch_label "case" @strict)) (switch_rule (switch_label "case" @strict))]

; Counts the rounds of a loop, so that an endless one is stopped whatever it runs.
([(for_statement body: (block) @place) (while_statement body: (block) @place) (do_statement body: (block) @place)]
  (#set! form "entry") (#set! inner) (#set! loop))

; A loop with no call in it can run an int through all its values in a second or two.
([(for_statement body: (_) @_body) (while_statement body: (_) @_body) (do_statement body: (_) @_body)] @wrapping
  (#not-holds? @_body method_invocation object_creation_expression)
  (#set! operators "increment compound-assign relational"))
