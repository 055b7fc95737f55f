; Operators and variants outside the default preset.

((binary_expression left: (_) @left operator: ["+" "-" "*" "/" "%" "&&" "||" "&" "|" "^"] right: (_) @right) @site
  (#set! operator "operand-drop") (#replace! "{left}" "{right}"))

([(if_statement condition: (parenthesized_expression (expression) @site))
  (while_statement condition: (parenthesized_expression (expression) @site))
  (ternary_expression condition: (_) @site)]
  (#kind? @site identifier method_invocation field_access)
  (#set! operator "negate-condition") (#replace! "!{site}"))

((decimal_integer_literal) @site @pool.number (#not-match? @site "^(2147483648|9223372036854775808[lL])$")
  (#set! operator "constant-swap") (#from-pool! "number"))
((decimal_integer_literal) @site (#parent? @site binary_expression argument_list)
  (#set! operator "constant-to-variable") (#from-pool! "variable"))
[(formal_parameter type: (integral_type) name: (_) @pool.variable)
  (local_variable_declaration type: (integral_type) declarator: (variable_declarator name: (_) @pool.variable))]

((array_access index: (_) @site) (#set! operator "index") (#replace! "0" "1"))

([(expression_statement (assignment_expression)) (if_statement) (for_statement) (enhanced_for_statement)
  (while_statement) (throw_statement) (assert_statement)] @site
  (#not-parent? @site switch_rule) (#set! operator "statement") (#set! preset "all") (#replace! ";"))

((method_declaration type: (boolean_type) body: (block . (statement) .) @site)
  (#set! operator "body") (#set! preset "named") (#replace! "{ return false; }"))
((method_declaration type: [(integral_type) (floating_point_type)] body: (block . (statement) .) @site)
  (#set! operator "body") (#set! preset "named") (#replace! "{ return 0; }"))

([(local_variable_declaration type: [(type_identifier) (generic_type) (array_type)] @_type
    declarator: (variable_declarator value: (_) @site))
  (assignment_expression operator: "=" right: [(object_creation_expression) (string_literal) (identifier)] @site)]
  (#not-eq? @_type "var") (#set! operator "assign-value") (#replace! "null"))

([(break_statement) (continue_statement)] @site
  (#set! operator "loop-control") (#set! preset "all") (#replace! ";"))
([(break_statement) (continue_statement)] @site (#returns? "^void$")
  (#set! operator "loop-control") (#set! preset "all") (#replace! "return;"))

((argument_list (expression) @site)
  (#kind? @site identifier string_literal method_invocation object_creation_expression field_access)
  (#set! operator "argument") (#replace! "null"))
((argument_list "," @site . (expression) @site) (#set! operator "argument") (#replace! ""))
((argument_list (_) @first @site . "," . (_) @second @site)
  (#not-kind? @first line_comment block_comment) (#not-kind? @second line_comment block_comment)
  (#set! operator "argument-swap") (#replace! "{second}, {first}"))

((lambda_expression body: (expression) @site) (#set! operator "lambda") (#replace! "null"))
((lambda_expression body: (block (statement)) @site) (#not-holds? @site return_statement)
  (#set! operator "lambda") (#replace! "{}"))

((catch_clause (catch_formal_parameter (catch_type) @site)) @_clause (#last? @_clause)
  (#set! operator "exception") (#set! preset "all") (#replace! "Throwable"))
