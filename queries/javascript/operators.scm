; The operators of the default preset. A statement may lack its semicolon, so no replacement of
; a whole statement starts with a bracket that would join it to the line before.

((binary_expression operator: _ @site) @_whole (#not-holds? @_whole string template_string)
  (#set! operator "arithmetic") (#twins! "+" "-" "*" "/") (#swap! "%" "/") (#swap! "**" "*")
  (#swap-more! "+" "-" "*" "/" "%"))

((binary_expression operator: _ @site)
  (#set! operator "relational") (#twins! "<" "<=" ">" ">=" "<" ">=" ">" "<=" "==" "!=" "===" "!==")
  (#swap-more! "<" "<=" ">" ">=" "===" "!=="))

((binary_expression operator: _ @site) (#set! operator "logical") (#twins! "&&" "||"))
((binary_expression left: (_) @_left operator: "??" @site) @_whole
  (#not-kind? @_left binary_expression) (#not-parent? @_whole binary_expression)
  (#set! operator "logical") (#replace! "&&"))

((binary_expression operator: _ @site)
  (#set! operator "bitwise") (#twins! "&" "|" "<<" ">>") (#swap! "^" "&") (#swap! ">>>" "<<")
  (#swap-more! "&" "|" "^"))

((augmented_assignment_expression operator: _ @site)
  (#set! operator "compound-assign") (#twins! "+=" "-=" "*=" "/=" "&=" "|=" "<<=" ">>=" "&&=" "||=")
  (#swap! "%=" "/=") (#swap! "^=" "&=") (#swap! "??=" "&&=") (#swap-more! "+=" "-=" "*=" "/=" "%="))

((augmented_assignment_expression operator: _ @site) (#set! operator "plain-assign") (#replace! "="))

((update_expression operator: _ @site) (#set! operator "increment") (#twins! "++" "--"))

((unary_expression operator: ["!" "-" "~"] argument: (_) @value) @site
  (#not-parent? @site expression_statement) (#set! operator "unary") (#replace! "{value}"))

((binary_expression operator: ["in" "instanceof"]) @site (#set! operator "membership") (#replace! "!({site})"))

([(if_statement condition: (parenthesized_expression (expression) @site))
  (while_statement condition: (parenthesized_expression (expression) @site))
  (ternary_expression condition: (_) @site)]
  (#set! operator "condition") (#replace! "true" "false"))

([(true) (false)] @site (#set! operator "boolean") (#twins! "true" "false"))

((number) @site (#not-parent? @site member_expression)
  (#set! operator "number") (#replace! "{site|next}") (#replace-more! "{site|previous}" "0" "1" "{site|random}"))

([(string) (template_string)] @site (#set! operator "string") (#replace! "{site|marked}"))

((call_expression function: (member_expression property: (_) @_name) arguments: (arguments . (_) @low @site . (_) @site .))
  (#any-of? @_name "slice" "substring" "subarray") (#set! operator "slice") (#replace! "{low}"))
((call_expression function: (member_expression property: (_) @_name) arguments: (arguments . (expression) @site .))
  (#any-of? @_name "slice" "substring" "subarray") (#set! operator "slice") (#replace! "0"))

((expression_statement
  [(call_expression) (await_expression) (assignment_expression) (augmented_assignment_expression)
    (update_expression)]) @site
  (#not-match? @site "^super\\(|^(module\\.)?exports\\b") (#not-parent? @site for_statement)
  (#set! operator "statement") (#replace! "void 0;"))
((throw_statement) @site (#set! operator "statement") (#replace! "void 0;"))

([(function_declaration body: (statement_block (statement)) @site)
  (function_expression body: (statement_block (statement)) @site)
  (arrow_function body: (statement_block (statement)) @site)
  (method_definition body: (statement_block (statement)) @site)]
  (#not-match? @site "\\bsuper\\(") (#set! operator "body") (#replace! "{}"))

((statement_block (statement) (return_statement (expression) @site)) (#not-kind? @site true false undefined null)
  (#set! operator "return") (#replace! "undefined"))
((statement_block . (return_statement (expression) @site)) @_block (#not-kind? @site true false undefined null)
  (#not-parent? @_block function_declaration function_expression arrow_function method_definition)
  (#set! operator "return") (#replace! "undefined"))
((if_statement consequence: (return_statement (expression) @site)) (#not-kind? @site true false undefined null)
  (#set! operator "return") (#replace! "undefined"))

((break_statement !label) @site (#not-parent? @site switch_case switch_default)
  (#inside? @site for_statement for_in_statement while_statement do_statement)
  (#set! operator "loop-control") (#replace! "continue;"))
((continue_statement !label) @site (#set! operator "loop-control") (#replace! "break;"))

((for_in_statement right: (_) @site) (#set! operator "loop-empty") (#replace! "[]"))
((for_statement condition: (expression) @site) (#set! operator "loop-empty") (#replace! "false"))

((switch_case) @site (#set! operator "case") (#replace! ""))

((call_expression function: (member_expression property: (_) @site))
  (#set! operator "method")
  (#twins! "min" "max" "some" "every" "toLowerCase" "toUpperCase" "startsWith" "endsWith" "trimStart"
    "trimEnd" "padStart" "padEnd" "indexOf" "lastIndexOf" "floor" "ceil"))

((yield_expression (expression) @site) @_whole (#not-match? @_whole "^yield\\s*\\*")
  (#set! operator "yield") (#replace! "undefined"))

((catch_clause parameter: (identifier) @error body: (statement_block "{" @site))
  (#set! operator "exception") (#replace! "{ throw {error};"))
