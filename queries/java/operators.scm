; The operators of the default preset.

((binary_expression operator: _ @site) @_whole (#not-holds? @_whole string_literal)
  (#set! operator "arithmetic") (#twins! "+" "-" "*" "/") (#swap! "%" "/")
  (#swap-more! "+" "-" "*" "/" "%"))

((binary_expression operator: _ @site)
  (#set! operator "relational") (#twins! "<" "<=" ">" ">=" "<" ">=" ">" "<=" "==" "!="))
((binary_expression operator: _ @site right: (_) @_right) (#not-kind? @_right null_literal)
  (#set! operator "relational") (#set! preset "all") (#swap-more! "<" "<=" ">" ">=" "==" "!="))

((binary_expression operator: _ @site) (#set! operator "logical") (#twins! "&&" "||"))

((binary_expression operator: _ @site)
  (#set! operator "bitwise") (#twins! "&" "|" "<<" ">>") (#swap! "^" "&") (#swap! ">>>" "<<")
  (#swap-more! "&" "|" "^") (#swap-more! "<<" ">>" ">>>"))

((assignment_expression operator: _ @site right: (_) @_right) (#not-holds? @_right string_literal)
  (#set! operator "compound-assign")
  (#twins! "+=" "-=" "*=" "/=" "&=" "|=" "<<=" ">>=")
  (#swap! "%=" "/=") (#swap! "^=" "&=") (#swap! ">>>=" "<<=")
  (#swap-more! "+=" "-=" "*=" "/=" "%=") (#swap-more! "&=" "|=" "^="))

((assignment_expression operator: _ @site) (#set! operator "plain-assign") (#replace! "="))

((update_expression ["++" "--"] @site) (#set! operator "increment") (#twins! "++" "--"))

((unary_expression operator: ["!" "-" "~"] operand: (_) @value) @site
  (#not-match? @site "^-(2147483648|9223372036854775808[lL])$")
  (#set! operator "unary") (#replace! "{value}"))
((unary_expression operator: "+" @site) (#set! operator "unary") (#set! preset "all") (#replace! "-"))

((instanceof_expression !name !pattern) @site (#set! operator "membership") (#replace! "!({site})"))

([(if_statement condition: (parenthesized_expression (expression) @site))
  (ternary_expression condition: (_) @site)]
  (#not-match? @site "instanceof\\s+(final\\s+)?[\\w.<>?,\\[\\]]+(\\s+\\w|\\()")
  (#set! operator "condition") (#replace! "true" "false"))
; A constant there would make the code after the loop unreachable, which is an error.
((while_statement condition: (parenthesized_expression (expression) @site)) (#not-kind? @site true)
  (#set! operator "condition") (#replace! "({site}) || true"))

([(true) (false)] @site (#set! operator "boolean") (#twins! "true" "false"))

([(decimal_integer_literal) (hex_integer_literal) (octal_integer_literal) (binary_integer_literal)
  (decimal_floating_point_literal)] @site
  (#not-match? @site "^(2147483648|9223372036854775808[lL])$")
  (#set! operator "number")
  (#replace! "{site|next}") (#replace-more! "{site|previous}" "0" "1" "{site|random}"))
((decimal_integer_literal) @site (#parent? @site argument_list variable_declarator return_statement)
  (#set! operator "number") (#set! preset "all") (#replace! "-1"))

((string_literal) @site (#set! operator "string") (#replace! "{site|marked}"))

((expression_statement [(method_invocation) (update_expression)]) @site
  (#not-parent? @site switch_rule) (#set! operator "statement") (#replace! ";"))
; A constructor's assignment may be the only one of a final field.
((expression_statement (assignment_expression)) @site
  (#not-parent? @site switch_rule constructor_body) (#not-inside? @site static_initializer)
  (#set! operator "statement") (#replace! ";"))
((if_statement consequence: [(throw_statement) @site (block (throw_statement) @site)] !alternative)
  (#set! operator "statement") (#replace! ";"))

((method_declaration type: (void_type) body: (block (statement)) @site)
  (#set! operator "body") (#replace! "{}"))
((method_declaration type: (boolean_type) body: (block . (statement) . (_)) @site)
  (#set! operator "body") (#replace! "{ return false; }" "{ return true; }"))
((method_declaration type: [(integral_type) (floating_point_type)] body: (block . (statement) . (_)) @site)
  (#set! operator "body") (#replace! "{ return 0; }"))
((method_declaration type: [(type_identifier) (generic_type) (array_type) (scoped_type_identifier)]
  body: (block . (statement) . (_)) @site)
  (#set! operator "body") (#replace! "{ return null; }"))

((return_statement (expression) @site) (#returns? "^[bB]oolean$") (#not-kind? @site true false null_literal)
  (#set! operator "return") (#replace! "!({site})"))
((return_statement (expression) @site) (#returns? "^(int|long|short|byte|char|float|double)$")
  (#not-kind? @site decimal_integer_literal) (#set! operator "return") (#replace! "0"))
((return_statement (expression) @site) (#returns? "^String$") (#not-kind? @site string_literal)
  (#set! operator "return") (#replace! "\"\""))
((return_statement (expression) @site)
  (#not-returns? "^(|void|[bB]oolean|int|long|short|byte|char|float|double|String)$")
  (#set! operator "return") (#replace! "null"))

((block (break_statement) @site) (#eq? @site "break;")
  (#inside? @site for_statement enhanced_for_statement while_statement do_statement)
  (#set! operator "loop-control") (#replace! "continue;"))
((if_statement (break_statement) @site) (#eq? @site "break;")
  (#inside? @site for_statement enhanced_for_statement while_statement do_statement)
  (#set! operator "loop-control") (#replace! "continue;"))
((continue_statement) @site (#eq? @site "continue;") (#set! operator "loop-control") (#replace! "break;"))

([(for_statement condition: (_) @site)
  (while_statement condition: (parenthesized_expression (expression) @site))]
  (#not-kind? @site true) (#set! operator "loop-empty") (#replace! "false && ({site})"))
((enhanced_for_statement body: (block "{" @site))
  (#set! operator "loop-empty") (#replace! "{ if (true) break;"))
((enhanced_for_statement body: (_) @site) (#not-kind? @site block)
  (#set! operator "loop-empty") (#replace! "break;"))

([(switch_block_statement_group) (switch_rule)] @site (#not-match? @site "^default|default\\s*(:|->)")
  (#set! operator "case") (#replace! ""))

((method_invocation name: (_) @site)
  (#set! operator "method")
  (#twins! "min" "max" "anyMatch" "allMatch" "toLowerCase" "toUpperCase" "startsWith" "endsWith"
    "stripLeading" "stripTrailing" "floor" "ceil" "indexOf" "lastIndexOf" "getFirst" "getLast"))

((catch_clause (catch_formal_parameter name: (_) @name) body: (block "{" @site) @_body)
  (#not-match? @_body "^\\{\\s*throw \\w+;")
  (#set! operator "exception") (#replace! "{ if (true) throw new Error({name});"))

((synchronized_statement "synchronized" @site (parenthesized_expression) @site)
  (#set! operator "guard-drop") (#replace! ""))
((modifiers "synchronized" @site) (#set! operator "guard-drop") (#replace! ""))
