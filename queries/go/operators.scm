; The operators of the default preset. Go refuses a variable that nothing uses, so where they can
; these keep the code that they switch off.

((binary_expression operator: _ @site) @_whole
  (#not-holds? @_whole interpreted_string_literal raw_string_literal)
  (#set! operator "arithmetic") (#twins! "+" "-" "*" "/") (#swap! "%" "/")
  (#swap-more! "+" "-" "*" "/" "%"))

((binary_expression operator: _ @site)
  (#set! operator "relational") (#twins! "<" "<=" ">" ">=" "<" ">=" ">" "<=" "==" "!="))
((binary_expression operator: _ @site right: (_) @_right) (#not-kind? @_right nil)
  (#set! operator "relational") (#set! preset "all") (#swap-more! "<" "<=" ">" ">=" "==" "!="))

((binary_expression operator: _ @site) (#set! operator "logical") (#twins! "&&" "||"))

((binary_expression operator: _ @site)
  (#set! operator "bitwise") (#twins! "&" "|" "<<" ">>") (#swap! "^" "&") (#swap! "&^" "&")
  (#swap-more! "&" "|" "^" "&^"))

((assignment_statement operator: _ @site right: (_) @_right)
  (#not-holds? @_right interpreted_string_literal raw_string_literal)
  (#set! operator "compound-assign")
  (#twins! "+=" "-=" "*=" "/=" "&=" "|=" "<<=" ">>=")
  (#swap! "%=" "/=") (#swap! "^=" "&=") (#swap! "&^=" "&=")
  (#swap-more! "+=" "-=" "*=" "/=" "%=") (#swap-more! "&=" "|=" "^=" "&^="))

((assignment_statement operator: _ @site) (#set! operator "plain-assign") (#replace! "="))

([(inc_statement "++" @site) (dec_statement "--" @site)] (#set! operator "increment") (#twins! "++" "--"))

((unary_expression operator: ["!" "-" "^"] operand: (_) @value) @site
  (#set! operator "unary") (#replace! "{value}"))
((unary_expression operator: "+" @site) (#set! operator "unary") (#set! preset "all") (#replace! "-"))

((if_statement condition: (_) @site)
  (#set! operator "condition") (#replace! "true || ({site})" "false && ({site})"))
((expression_switch_statement !value (expression_case value: (expression_list . (_) @site .)))
  (#set! operator "condition") (#replace! "true || ({site})"))
((for_statement . (_expression) @site) (#set! operator "condition") (#replace! "true || ({site})"))

([(true) (false)] @site (#set! operator "boolean") (#twins! "true" "false"))

([(int_literal) (float_literal)] @site (#not-parent? @site array_type)
  (#set! operator "number")
  (#replace! "{site|next}") (#replace-more! "{site|previous}" "0" "1" "{site|random}"))
((int_literal) @site (#parent? @site expression_list argument_list)
  (#set! operator "number") (#set! preset "all") (#replace! "-1"))

([(interpreted_string_literal) (raw_string_literal)] @site
  (#set! operator "string") (#replace! "{site|marked}"))

((slice_expression start: (_) @site !capacity) (#not-eq? @site "0") (#set! operator "slice") (#replace! ""))
((slice_expression end: (_) @site !capacity) (#set! operator "slice") (#replace! ""))

((statement_list [(expression_statement (call_expression function: (_) @_name)) (inc_statement) (dec_statement)
    (send_statement) (go_statement)] @site)
  (#not-eq? @_name "panic") (#set! operator "statement") (#replace! "if false { {site} }"))
((statement_list (assignment_statement left: (_) @_left) @site) (#not-eq? @_left "_")
  (#set! operator "statement") (#replace! "if false { {site} }"))

([(function_declaration !result body: (block (statement_list) @site))
  (method_declaration !result body: (block (statement_list) @site))]
  (#set! operator "body") (#replace! "if true { return }; {site}"))
([(function_declaration result: (_) @_type body: (block (statement_list . (_) . (_)) @site))
  (method_declaration result: (_) @_type body: (block (statement_list . (_) . (_)) @site))]
  (#match? @_type "^(error$|\\*|\\[\\]|map\\[|interface|any$)")
  (#set! operator "body") (#replace! "if true { return nil }; {site}"))
([(function_declaration result: (type_identifier) @kind body: (block (statement_list . (_) . (_)) @site))
  (method_declaration result: (type_identifier) @kind body: (block (statement_list . (_) . (_)) @site))]
  (#not-any-of? @kind "error" "any")
  (#set! operator "body") (#replace! "if true { return *new({kind}) }; {site}"))
((_ result: (parameter_list . (parameter_declaration !name type: (_) @first) . (parameter_declaration type: (_) @second) .)
  body: (block (statement_list) @site))
  (#set! operator "body") (#replace! "if true { return *new({first}), *new({second}) }; {site}"))

((return_statement (expression_list . (_) @site .)) (#returns? "^bool$") (#not-kind? @site true false)
  (#set! operator "return") (#replace! "!({site})"))
((return_statement (expression_list . (_) @site .)) (#returns? "^(u?int\\d*|float\\d+|byte|rune)$")
  (#not-kind? @site int_literal float_literal unary_expression) (#set! operator "return") (#replace! "0"))
((return_statement (expression_list . (_) @site .)) (#returns? "^string$")
  (#not-kind? @site interpreted_string_literal) (#set! operator "return") (#replace! "\"\""))
((return_statement (expression_list . (_) @site .)) (#returns? "^(error$|\\*|\\[\\]|map\\[)")
  (#set! operator "return") (#replace! "nil"))
((return_statement (expression_list (_) (_) @site .)) (#returns? "\\berror\\)$")
  (#set! operator "return") (#replace! "nil"))

((break_statement) @site (#eq? @site "break") (#inside? @site for_statement)
  (#set! operator "loop-control") (#replace! "continue"))
((continue_statement) @site (#eq? @site "continue") (#set! operator "loop-control") (#replace! "break"))

((for_statement [(range_clause) (for_clause condition: (_)) (_expression)] body: (block "{" @site))
  (#set! operator "loop-empty") (#replace! "{ if true { break };"))

((expression_switch_statement value: (_) (expression_case) @site) (#not-holds? @site fallthrough_statement)
  (#set! operator "case") (#replace! "\n"))
((type_switch_statement (type_case) @site) (#set! operator "case") (#replace! "\n"))
((expression_switch_statement !value (expression_case value: (expression_list . (_) @site .)))
  (#set! operator "case") (#replace! "false && ({site})"))

((call_expression function: (identifier) @site) (#set! operator "method") (#twins! "min" "max"))
((call_expression function: (selector_expression operand: (_) @_package field: (_) @site))
  (#any-of? @_package "strings" "bytes" "math" "slices" "unicode")
  (#set! operator "method")
  (#twins! "Min" "Max" "ToLower" "ToUpper" "HasPrefix" "HasSuffix" "TrimPrefix" "TrimSuffix" "TrimLeft"
    "TrimRight" "Index" "LastIndex" "IndexByte" "LastIndexByte" "CutPrefix" "CutSuffix" "Floor" "Ceil"
    "IsLower" "IsUpper"))

((statement_list (defer_statement) @site) (#set! operator "guard-drop") (#replace! "if false { {site} }"))
