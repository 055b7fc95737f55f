; The operators of the default preset. The arguments of a macro are only tokens, and are left alone.

((binary_expression operator: _ @site right: (_) @_right)
  (#not-kind? @_right reference_expression string_literal)
  (#set! operator "arithmetic") (#twins! "+" "-" "*" "/") (#swap! "%" "/")
  (#swap-more! "+" "-" "*" "/" "%"))

((binary_expression left: (_) @_left operator: _ @site) (#not-match? @_left "\\bas [\\w:]+$")
  (#set! operator "relational")
  (#twins! "<" "<=" ">" ">=" "<" ">=" ">" "<=" "==" "!=")
  (#swap-more! "<" "<=" ">" ">=" "==" "!="))
; After a cast, `<` would open a list of type arguments.
((binary_expression left: (_) @_left operator: _ @site) (#match? @_left "\\bas [\\w:]+$")
  (#set! operator "relational") (#twins! ">" ">=" ">" "<=" "==" "!="))

((binary_expression operator: _ @site) (#set! operator "logical") (#twins! "&&" "||"))

((binary_expression left: (_) @_left operator: _ @site) (#not-match? @_left "\\bas [\\w:]+$")
  (#set! operator "bitwise") (#twins! "<<" ">>"))
((binary_expression operator: _ @site)
  (#set! operator "bitwise") (#twins! "&" "|") (#swap! "^" "&") (#swap-more! "&" "|" "^"))

((compound_assignment_expr operator: _ @site right: (_) @_right)
  (#not-kind? @_right reference_expression string_literal)
  (#set! operator "compound-assign")
  (#twins! "+=" "-=" "*=" "/=" "&=" "|=" "<<=" ">>=") (#swap! "%=" "/=") (#swap! "^=" "&=")
  (#swap-more! "+=" "-=" "*=" "/=" "%=") (#swap-more! "&=" "|=" "^="))

((compound_assignment_expr operator: _ @site right: (_) @_right)
  (#not-kind? @_right reference_expression string_literal)
  (#set! operator "plain-assign") (#replace! "="))

((unary_expression ["!" "-"] (_) @value) @site (#set! operator "unary") (#replace! "{value}"))

([(if_expression condition: (_) @site)
  (while_expression condition: (_) @site)
  (match_pattern condition: (_) @site)]
  (#not-kind? @site let_condition let_chain)
  (#set! operator "condition") (#replace! "true" "false"))

((boolean_literal) @site (#not-parent? @site token_tree match_pattern tuple_pattern)
  (#set! operator "boolean") (#twins! "true" "false"))

([(integer_literal) (float_literal)] @site
  (#not-parent? @site token_tree field_expression array_type type_arguments field_initializer)
  (#set! operator "number") (#replace! "{site|next}") (#replace-more! "{site|previous}" "{site|random}"))
((field_initializer value: [(integer_literal) (float_literal)] @site)
  (#set! operator "number") (#replace! "{site|next}") (#replace-more! "{site|previous}" "{site|random}"))
((integer_literal) @site (#not-parent? @site token_tree field_expression array_type type_arguments)
  (#set! operator "number") (#set! preset "all") (#replace! "0" "1"))

([(string_literal) (raw_string_literal)] @site
  (#not-parent? @site token_tree extern_modifier attribute)
  (#set! operator "string") (#replace! "{site|marked}"))

((range_expression [".." "..="] @site . (_)) (#set! operator "slice") (#twins! ".." "..="))
((index_expression (_) (range_expression (_) @low . ".." . (_) @high) @site)
  (#set! operator "slice") (#replace! "{low}.." "..{high}"))
((index_expression (_) [(range_expression . (_) . ".." .) (range_expression . ".." . (_) .)] @site)
  (#set! operator "slice") (#replace! ".."))

((expression_statement
  [(call_expression) (try_expression) (await_expression) (assignment_expression)
    (compound_assignment_expr)]) @site
  (#set! operator "statement") (#replace! ""))
((expression_statement (macro_invocation macro: (_) @_name)) @site
  (#inside? @site block) (#not-any-of? @_name "unreachable" "todo" "unimplemented" "panic" "bail")
  (#set! operator "statement") (#replace! ""))

((function_item !return_type body: (block (_)) @site) (#set! operator "body") (#replace! "{}"))
((function_item return_type: (_) @_type body: (_) @site) (#eq? @_type "bool")
  (#set! operator "body") (#replace! "{ true }" "{ false }"))
((function_item return_type: (_) @_type body: (_) @site) (#match? @_type "^[iu](8|16|32|64|128|size)$")
  (#set! operator "body") (#replace! "{ 0 }") (#replace-more! "{ 1 }"))
((function_item return_type: (_) @_type body: (_) @site) (#match? @_type "^f(32|64)$")
  (#set! operator "body") (#replace! "{ 0.0 }") (#replace-more! "{ 1.0 }"))
((function_item return_type: (_) @_type body: (_) @site) (#match? @_type "^Option<")
  (#set! operator "body") (#replace! "{ None }"))
((function_item return_type: (_) @_type body: (_) @site) (#match? @_type "^&('\\w+ )?str$")
  (#set! operator "body") (#replace! "{ \"\" }"))
((function_item return_type: (_) @_type body: (_) @site)
  (#match? @_type "^(\\w+::)*(Result<\\(\\)[,>].*|fmt::Result)$")
  (#set! operator "body") (#replace! "{ Ok(()) }"))
((function_item return_type: (_) @_type body: (_) @site)
  (#match? @_type "^(String$|(Vec|VecDeque|HashMap|HashSet|BTreeMap|BTreeSet)<)")
  (#set! operator "body") (#replace! "{ Default::default() }"))
((function_item return_type: (_) @_type body: (_) @site)
  (#match? @_type "^(\\w+::)*Result<(bool|[iuf](8|16|32|64|128|size)|String|(Vec|Option)<.*)[,>]")
  (#set! operator "body") (#replace! "{ Ok(Default::default()) }"))

; A function that is one expression is covered by `body`.
([(return_expression (_) @site) (function_item body: (block (_) (_expression) @site .))]
  (#returns? "^bool$") (#not-kind? @site boolean_literal macro_invocation)
  (#set! operator "return") (#replace! "!({site})"))
([(return_expression (_) @site) (function_item body: (block (_) (_expression) @site .))]
  (#returns? "^[iu](8|16|32|64|128|size)$") (#not-kind? @site integer_literal)
  (#set! operator "return") (#replace! "0"))
([(return_expression (_) @site) (function_item body: (block (_) (_expression) @site .))]
  (#returns? "^Option<") (#set! operator "return") (#replace! "None"))
([(return_expression (_) @site) (function_item body: (block (_) (_expression) @site .))]
  (#returns? "^(String$|f32$|f64$|Vec<)") (#not-match? @site "^(0\\.0|\\w+::new\\(\\))$")
  (#set! operator "return") (#replace! "Default::default()"))
((return_expression (call_expression function: (_) @_name) @site)
  (#eq? @_name "Err") (#returns? "Result<\\(\\)[,>]") (#set! operator "return") (#replace! "Ok(())"))

((break_expression) @site (#eq? @site "break") (#set! operator "loop-control") (#replace! "continue"))
((continue_expression) @site (#eq? @site "continue") (#set! operator "loop-control") (#replace! "break"))

((for_expression value: (_) @site)
  (#set! operator "loop-empty") (#replace! "IntoIterator::into_iter({site}).take(0)"))

; Only where a wildcard takes over. The arm stays, so that the types it gives still hold.
((match_block (match_arm pattern: (match_pattern !condition) @site) (match_arm pattern: (_) @_rest) .)
  (#eq? @_rest "_") (#set! operator "case") (#replace! "{site} if false"))

((call_expression function: (field_expression field: (_) @site))
  (#set! operator "method")
  (#twins! "min" "max" "any" "all" "starts_with" "ends_with" "to_lowercase" "to_uppercase"
    "to_ascii_lowercase" "to_ascii_uppercase" "trim_start" "trim_end" "trim_start_matches"
    "trim_end_matches" "strip_prefix" "strip_suffix" "first" "last" "is_some" "is_none" "is_ok" "is_err"
    "min_by_key" "max_by_key" "floor" "ceil" "split_once" "rsplit_once" "checked_add" "checked_sub"
    "saturating_add" "saturating_sub" "wrapping_add" "wrapping_sub" "rotate_left" "rotate_right"))
((call_expression function: (scoped_identifier path: (_) @_path name: (_) @site))
  (#match? @_path "cmp$") (#set! operator "method") (#twins! "min" "max"))

((field_initializer_list
  [(field_initializer) (shorthand_field_initializer)] @site . "," @site (base_field_initializer))
  (#set! operator "field") (#replace! ""))
