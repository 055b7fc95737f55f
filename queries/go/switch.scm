; Where a switch may stand.

(package_clause) @package

([(function_declaration body: (_) @place) (method_declaration body: (_) @place) (func_literal body: (_) @place)]
  (#set! form "statement") (#set! inner) (#set! witness))

; A label cannot be repeated. In a nested block, `:=` would declare a parameter or result anew.
((_ body: (block) @inexact) (#holds? @inexact labeled_statement))
((_ [(parameter_list (parameter_declaration name: (_) @_name))
    (parameter_list (variadic_parameter_declaration name: (_) @_name))]
  body: (block (statement_list (short_var_declaration left: (_) @_left))) @inexact)
  (#shares-word? @_name @_left))

((statement_list
  [(expression_statement) (assignment_statement) (inc_statement) (dec_statement) (send_statement)
    (return_statement) (go_statement) (defer_statement) (break_statement) (continue_statement)
    (if_statement) (for_statement) (expression_switch_statement) (type_switch_statement)
    (select_statement)] @place)
  (#not-holds? @place labeled_statement) (#set! form "statement"))

; A declaration cannot stand in a branch, so its mutants go to the function's body.
((statement_list [(short_var_declaration) (var_declaration)] @place) (#set! form "entry"))

([(if_statement condition: (_) @place) (for_clause condition: (_) @place) (for_statement . (_expression) @place)
  (expression_switch_statement !value (expression_case value: (expression_list . (_) @place .)))]
  (#set! form "condition"))

; Outside functions, a literal whose type is plain to see. A wrong guess does not compile.
([(argument_list (interpreted_string_literal) @place) (argument_list (raw_string_literal) @place)
  (var_spec value: (expression_list [(interpreted_string_literal) (raw_string_literal)] @place))
  (keyed_element value: (literal_element (interpreted_string_literal) @place))
  (literal_value (literal_element (interpreted_string_literal) @place))]
  (#not-inside? @place block) (#set! form "value") (#set! type "string"))
([(argument_list (int_literal) @place) (var_spec value: (expression_list (int_literal) @place))
  (keyed_element value: (literal_element (int_literal) @place))]
  (#not-inside? @place block) (#set! form "value") (#set! type "int"))
; An element of a table that names its type.
([(composite_literal type: (_ element: (_) @name) body: (literal_value (literal_element (_) @place)))
  (composite_literal type: (map_type value: (_) @name) body: (literal_value (keyed_element value: (literal_element (_) @place))))]
  (#not-kind? @place literal_value func_literal) (#not-inside? @place block) (#set! form "value"))
; Constant keys must differ, which a switch would hide. A marked string cannot meet another.
((composite_literal type: (map_type key: (_) @name)
  body: (literal_value (keyed_element key: (literal_element (interpreted_string_literal) @place @loosened))))
  (#not-eq? @place "\"\"") (#not-inside? @place block) (#set! form "value") (#set! operators "string"))

; A declaration of string constants becomes one of variables. Another constant's text could
; repeat a `case`, and a number's type would change its arithmetic.
((const_declaration "const" @place) @loosened (#set! form "variable") (#set! operators "string"))
(const_spec name: (identifier) @constant)
((const_spec type: (_) @name value: (expression_list [(interpreted_string_literal) (raw_string_literal)] @place))
  (#set! form "value"))
([(const_spec !type value: (expression_list [(interpreted_string_literal) (raw_string_literal)] @place))
  (binary_expression [(interpreted_string_literal) (raw_string_literal)] @place)]
  (#not-inside? @place block) (#set! form "value") (#set! type "string"))
((const_declaration) @fixed (#inside? @fixed block))
((const_declaration) @fixed (#holds? @fixed call_expression))
((const_declaration (const_spec) @_spec) @fixed
  (#not-holds? @_spec interpreted_string_literal raw_string_literal))

; Names that must stay in use, and `x += y`, which uses `x` where `x = y` does not.
[(short_var_declaration left: (expression_list (identifier) @declared))
  (var_spec name: (_) @declared)
  (range_clause left: (expression_list (identifier) @declared))
  (receive_statement left: (expression_list (identifier) @declared))
  (type_switch_statement alias: (expression_list (identifier) @declared))]
[(selector_expression operand: (identifier) @needed) (qualified_type package: (_) @needed)]
(parameter_declaration name: (_) @parameter)
((assignment_statement left: (expression_list (identifier)) operator: _ @strict) (#not-eq? @strict "="))

; Counts the rounds of a loop, so that an endless one is stopped whatever it runs.
((for_statement body: (_) @place) (#set! form "entry") (#set! inner) (#set! loop))
