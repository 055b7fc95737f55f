; The operators of the default preset.

((binary_operator left: (_) @_left operator: _ @site right: (_) @_right)
  (#not-kind? @_left string concatenated_string list) (#not-kind? @_right string list)
  (#set! operator "arithmetic")
  (#twins! "+" "-" "*" "/") (#swap! "//" "*") (#swap! "%" "//") (#swap! "**" "*")
  (#swap-more! "+" "-" "*" "/" "//" "%" "**"))

((binary_operator operator: _ @site)
  (#set! operator "arithmetic") (#set! preset "all") (#twins! "+" "-" "*" "/") (#swap! "%" "//"))

((comparison_operator operators: _ @site)
  (#set! operator "relational")
  (#twins! "<" "<=" ">" ">=" "<" ">=" ">" "<=" "==" "!=")
  (#swap-more! "<" "<=" ">" ">=" "==" "!="))

((comparison_operator operators: _ @site)
  (#set! operator "membership") (#twins! "in" "not in" "is" "is not"))

((boolean_operator operator: _ @site) (#set! operator "logical") (#twins! "and" "or"))

((binary_operator operator: _ @site)
  (#set! operator "bitwise") (#twins! "&" "|" "<<" ">>") (#swap! "^" "&") (#swap-more! "&" "|" "^"))

((augmented_assignment operator: _ @site)
  (#set! operator "compound-assign")
  (#twins! "+=" "-=" "*=" "/=" "&=" "|=" "<<=" ">>=")
  (#swap! "//=" "*=") (#swap! "%=" "//=") (#swap! "**=" "*=") (#swap! "^=" "&=")
  (#swap-more! "+=" "-=" "*=" "/=" "//=" "%=") (#swap-more! "&=" "|=" "^="))

((augmented_assignment operator: _ @site) (#set! operator "plain-assign") (#replace! "="))

((not_operator argument: (_) @value) @site (#set! operator "unary") (#replace! "{value}"))
((unary_operator operator: ["-" "~"] argument: (_) @value) @site
  (#set! operator "unary") (#replace! "{value}") (#replace-more! "+{value}"))
((unary_operator operator: "+" @site) (#set! operator "unary") (#set! preset "all") (#replace! "-"))

([(if_statement condition: (_) @site)
  (elif_clause condition: (_) @site)
  (while_statement condition: (_) @site)
  (if_clause (expression) @site)
  (conditional_expression "if" . (expression) @site)]
  (#set! operator "condition") (#replace! "True" "False"))

([(true) (false)] @site (#set! operator "boolean") (#twins! "True" "False") (#replace-more! "None"))
((none) @site (#set! operator "boolean") (#set! preset "all") (#replace! "True" "False"))

([(integer) (float)] @site
  (#set! operator "number")
  (#replace! "{site|next}") (#replace-more! "{site|previous}" "0" "1" "{site|random}"))
([(integer) (float)] @site
  (#not-parent? @site unary_operator binary_operator attribute complex_pattern case_pattern union_pattern)
  (#set! operator "number") (#set! preset "all") (#replace! "-1"))

((string) @site (#not-inside? @site interpolation) (#set! operator "string") (#replace! "{site|marked}"))

((slice . (expression) @low . ":" . (expression) @high .) @site
  (#set! operator "slice") (#replace! "{low}:" ":{high}"))
((slice . (expression) @low . ":" .) @site
  (#set! operator "slice") (#replace! ":") (#replace-more! ":{low}"))
((slice . ":" . (expression) @high .) @site
  (#set! operator "slice") (#replace! ":") (#replace-more! "{high}:"))
((slice ":" ":" . (expression) @site) (#set! operator "slice") (#replace! "-({site})"))

((expression_statement
  [(call) (await) (augmented_assignment) (assignment left: [(attribute) (subscript)] right: (_))]) @site
  (#set! operator "statement") (#replace! "pass"))
([(raise_statement) (delete_statement)] @site (#set! operator "statement") (#replace! "pass"))

((return_statement (_) @site)
  (#not-kind? @site none true false comparison_operator not_operator comment)
  (#set! operator "return") (#replace! "None"))
((return_statement [(comparison_operator) (not_operator)] @site)
  (#set! operator "return") (#replace! "not ({site})"))

; The docstring stays. A body of one statement is covered by `return` and `statement`.
((function_definition body: (block . (_) @site @_first (_) @site @_last))
  (#not-match? @_first "^[rRbBuU]*[\"']") (#not-kind? @_last comment) (#last? @_last)
  (#set! operator "body") (#replace! "return"))
((function_definition body: (block . (expression_statement (string)) . (_) @site (_) @site @_last))
  (#not-kind? @_last comment) (#last? @_last)
  (#set! operator "body") (#replace! "return"))
((function_definition
  body: [(block . (_) @site) (block . (expression_statement (string)) . (_) @site)])
  (#not-match? @site "^([rRbBuU]*[\"'#]|pass$|\\.\\.\\.$|return( None)?$)") (#last? @site)
  (#set! operator "body") (#set! preset "named") (#replace! "return"))

((break_statement) @site
  (#set! operator "loop-control") (#replace! "continue") (#replace-more! "pass"))
((continue_statement) @site
  (#set! operator "loop-control") (#replace! "break") (#replace-more! "pass"))

((for_statement right: (_) @site) (#set! operator "loop-empty") (#replace! "[]"))
((for_in_clause right: (_) @site)
  (#set! operator "loop-empty") (#set! preset "named") (#replace! "[]"))

; An arm that can never match is as good as removed, and leaves the others where they are.
((case_clause . (case_pattern) @site . ":") (#set! operator "case") (#replace! "{site} if False"))

((call function: (identifier) @site) (#set! operator "method") (#twins! "min" "max" "any" "all"))
((call function: (attribute attribute: (identifier) @site))
  (#set! operator "method")
  (#twins! "lower" "upper" "startswith" "endswith" "lstrip" "rstrip" "ljust" "rjust" "find" "rfind"
    "partition" "rpartition" "removeprefix" "removesuffix" "min" "max" "any" "all"))
((call function: (attribute attribute: (identifier) @site) arguments: (argument_list (_) (_)))
  (#set! operator "method") (#twins! "split" "rsplit"))

((yield (expression) @site) @_whole (#not-kind? @site none) (#not-match? @_whole "^yield\\s+from\\b")
  (#set! operator "yield") (#replace! "None"))
((yield "from" . (expression) @site) (#set! operator "yield") (#replace! "()"))

((except_clause
  value: [(as_pattern . (expression) @site) (identifier) @site (attribute) @site (tuple) @site])
  (#set! operator "exception") (#replace! "()") (#replace-more! "Exception"))

((with_statement "with" @site (with_clause) @site @_items) @_whole
  (#not-holds? @_items as_pattern) (#not-match? @_whole "^async")
  (#set! operator "guard-drop") (#replace! "if True"))

((decorator) @site (#set! operator "decorator") (#replace! ""))
