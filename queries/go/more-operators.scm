; Operators and variants outside the default preset.

((binary_expression left: (_) @left operator: ["+" "-" "*" "/" "%" "&&" "||" "&" "|" "^"] right: (_) @right) @site
  (#set! operator "operand-drop") (#replace! "{left}" "{right}"))

([(if_statement condition: (_) @site) (for_clause condition: (_) @site)]
  (#kind? @site identifier call_expression selector_expression)
  (#set! operator "negate-condition") (#replace! "!{site}"))

((int_literal) @site @pool.number (#set! operator "constant-swap") (#from-pool! "number"))
((int_literal) @site (#parent? @site binary_expression argument_list)
  (#set! operator "constant-to-variable") (#from-pool! "variable"))
[(parameter_declaration name: (_) @pool.variable)
  (short_var_declaration left: (expression_list (identifier) @pool.variable))]

((index_expression index: (_) @site) (#not-kind? @site interpreted_string_literal)
  (#set! operator "index") (#replace! "0" "1"))

((statement_list [(if_statement) (for_statement) (expression_switch_statement) (type_switch_statement)
    (return_statement) (expression_statement (call_expression function: (_) @_name))] @site)
  (#eq? @_name "panic") (#set! operator "statement") (#set! preset "all") (#replace! "if false { {site} }"))

([(function_declaration result: (_) @kind body: (block (statement_list . (_) .) @site))
  (method_declaration result: (_) @kind body: (block (statement_list . (_) .) @site))]
  (#not-kind? @kind parameter_list)
  (#set! operator "body") (#set! preset "named") (#replace! "if true { return *new({kind}) }; {site}"))

([(break_statement) (continue_statement)] @site
  (#set! operator "loop-control") (#set! preset "all") (#replace! "{}"))
([(break_statement) (continue_statement)] @site (#returns? "^$")
  (#set! operator "loop-control") (#set! preset "all") (#replace! "return"))

((argument_list (_) @first @site . "," . (_) @second @site)
  (#not-kind? @first comment variadic_argument) (#not-kind? @second comment variadic_argument)
  (#set! operator "argument-swap") (#replace! "{second}, {first}"))

((composite_literal type: [(type_identifier) (qualified_type)]
  body: (literal_value (keyed_element) @site . ","? @site))
  (#set! operator "field") (#set! preset "named") (#set! reparse) (#replace! ""))
