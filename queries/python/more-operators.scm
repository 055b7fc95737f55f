; Operators and variants outside the default preset.

([(binary_operator left: (_) @left right: (_) @right)
  (boolean_operator left: (_) @left right: (_) @right)] @site
  (#set! operator "operand-drop") (#replace! "{left}" "{right}"))

([(if_statement condition: (_) @site)
  (elif_clause condition: (_) @site)
  (while_statement condition: (_) @site)
  (conditional_expression "if" . (expression) @site)]
  (#not-kind? @site comparison_operator not_operator true false)
  (#set! operator "negate-condition") (#replace! "not ({site})"))

([(integer) (float)] @site @pool.number
  (#not-inside? @site case_pattern) (#set! operator "constant-swap") (#from-pool! "number"))
([(integer) (float)] @site
  (#not-inside? @site case_pattern) (#set! operator "constant-to-variable") (#from-pool! "variable"))
([(parameters (identifier) @pool.variable)
  (typed_parameter . (identifier) @pool.variable)
  (default_parameter name: (identifier) @pool.variable)
  (assignment left: (identifier) @pool.variable right: (_))]
  (#not-any-of? @pool.variable "self" "cls"))

((interpolation) @site
  (#not-inside? @site format_specifier) (#set! operator "interpolation") (#set! reparse) (#replace! ""))

((subscript subscript: (expression) @site) (#not-kind? @site string list_splat)
  (#set! operator "index") (#replace! "0" "1" "-1"))

([(expression_statement (assignment right: (_))) (return_statement) (assert_statement)
  (if_statement) (for_statement) (while_statement) (with_statement) (try_statement)] @site
  (#set! operator "statement") (#set! preset "all") (#replace! "pass"))

((assignment right: (_) @site) (#not-kind? @site none assignment)
  (#set! operator "assign-value") (#replace! "None"))

([(break_statement) (continue_statement)] @site (#inside? @site function_definition)
  (#set! operator "loop-control") (#set! preset "all") (#replace! "return"))

((for_statement right: (_) @site) @_loop (#not-match? @_loop "^async")
  (#set! operator "loop-order")
  (#replace! "reversed(list(({site})))"
    "sorted(({site}), key=lambda _, r=__import__('random').Random({seed}): r.random())"))

((call arguments: (argument_list [(expression) @site (keyword_argument value: (_) @site)]))
  (#not-kind? @site none list_splat) (#set! operator "argument") (#replace! "None"))
((call arguments: (argument_list "," @site . [(expression) (keyword_argument)] @site))
  (#set! operator "argument") (#replace! ""))
((call arguments: (argument_list (_) @first @site . "," . (_) @second @site))
  (#not-kind? @first list_splat dictionary_splat keyword_argument comment)
  (#not-kind? @second list_splat dictionary_splat keyword_argument comment)
  (#set! operator "argument-swap") (#replace! "{second}, {first}"))

; Only the first default can go without a syntax error.
((parameters
  [(identifier) (typed_parameter) (keyword_separator) "("] @_before
  . [(default_parameter "=" @site value: (_) @site) (typed_default_parameter "=" @site value: (_) @site)])
  (#set! operator "default-argument") (#replace! ""))

((lambda body: (_) @site) (#not-kind? @site none) (#set! operator "lambda") (#replace! "None"))
((lambda body: (none) @site) (#set! operator "lambda") (#replace! "0"))

([(global_statement) (nonlocal_statement)] @site (#set! operator "scope") (#replace! "pass"))

([(function_definition) (class_definition) (decorated_definition)] @site
  (#not-parent? @site decorated_definition) (#set! operator "definition") (#replace! "pass"))
