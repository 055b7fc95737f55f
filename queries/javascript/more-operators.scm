; Operators and variants outside the default preset.

((binary_expression left: (_) @left operator: ["+" "-" "*" "/" "%" "&&" "||" "??" "&" "|" "^"] right: (_) @right) @site
  (#not-parent? @site expression_statement arrow_function)
  (#set! operator "operand-drop") (#replace! "{left}" "{right}"))

([(if_statement condition: (parenthesized_expression (expression) @site)) (ternary_expression condition: (_) @site)]
  (#kind? @site identifier call_expression member_expression)
  (#set! operator "negate-condition") (#replace! "!{site}"))

((subscript_expression index: (_) @site) (#not-kind? @site string) (#set! operator "index") (#replace! "0" "1"))

((template_substitution) @site (#set! operator "interpolation") (#replace! ""))

([(variable_declarator value: (_) @site) (assignment_expression right: (_) @site)]
  (#set! operator "assign-value") (#replace! "null"))

((arguments (expression) @site) (#set! operator "argument") (#replace! "null"))
((arguments (_) @first @site . "," . (_) @second @site)
  (#not-kind? @first comment) (#not-kind? @second comment)
  (#set! operator "argument-swap") (#replace! "{second}, {first}"))

((arrow_function body: (expression) @site) (#set! operator "lambda") (#replace! "undefined"))

([(if_statement) (for_statement) (for_in_statement) (while_statement) (return_statement)] @site
  (#set! operator "statement") (#set! preset "all") (#replace! "void 0;"))
