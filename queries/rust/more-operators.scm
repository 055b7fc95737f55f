; Operators and variants outside the default preset.

((binary_expression left: (_) @left operator: ["+" "-" "*" "/" "%" "&&" "||" "&" "|" "^"] right: (_) @right) @site
  (#set! operator "operand-drop") (#set! reparse) (#replace! "{left}" "{right}"))

([(if_expression condition: (_) @site) (while_expression condition: (_) @site)]
  (#kind? @site identifier call_expression field_expression macro_invocation)
  (#set! operator "negate-condition") (#replace! "!{site}"))

((integer_literal) @site @pool.number (#not-parent? @site token_tree field_expression field_initializer)
  (#set! operator "constant-swap") (#from-pool! "number"))
((integer_literal) @site (#parent? @site binary_expression arguments let_declaration compound_assignment_expr)
  (#set! operator "constant-to-variable") (#from-pool! "variable"))
[(parameter pattern: (identifier) @pool.variable) (let_declaration pattern: (identifier) @pool.variable)]

((index_expression (_) (_) @site) (#not-kind? @site range_expression string_literal reference_expression line_comment block_comment)
  (#set! operator "index") (#replace! "0" "1"))

((expression_statement [(if_expression) (for_expression) (while_expression) (match_expression)
    (return_expression) (break_expression) (continue_expression)]) @site
  (#set! operator "statement") (#set! preset "all") (#replace! "{}"))

((function_item return_type: (_) @_type body: (_) @site)
  (#not-match? @_type "^(bool|[iuf](8|16|32|64|128|size)|Option<.*|&.*|impl .*|!|(\\w+::)*Result.*)$")
  (#set! operator "body") (#set! preset "all") (#replace! "{ Default::default() }"))

((function_item body: (block . (_expression) @site .))
  (#returns? "^(bool|[iuf](8|16|32|64|128|size)|String|Option<.*|Vec<.*)$")
  (#set! operator "return") (#set! preset "named") (#replace! "Default::default()"))

([(break_expression) (continue_expression)] @site (#returns? "^$")
  (#set! operator "loop-control") (#set! preset "all") (#replace! "return" "()"))

((for_expression value: (_) @site)
  (#set! operator "loop-order") (#replace! "IntoIterator::into_iter({site}).rev()"))

((arguments (_) @first @site . "," . (_) @second @site)
  (#not-kind? @first line_comment block_comment attribute_item) (#not-kind? @second line_comment block_comment attribute_item)
  (#set! operator "argument-swap") (#replace! "{second}, {first}"))
