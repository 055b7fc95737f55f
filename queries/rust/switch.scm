; Where a switch may stand.

((function_item body: (_) @place) (#set! form "statement") (#set! inner) (#set! witness))

; Each copy of such a body would have a type, or an item, of its own.
((function_item return_type: (_) @_type body: (_) @inexact) (#holds? @_type abstract_type))
((function_item body: (_) @inexact) (#holds? @inexact impl_item inner_attribute_item foreign_mod_item))

((block (expression_statement) @place) (#match? @place ";$") (#set! form "statement"))

([(block (_expression) @place .)
  (block (expression_statement [(if_expression) (match_expression) (for_expression) (while_expression)] @place))
  (let_declaration pattern: (identifier) value: (_) @place !alternative)
  (match_arm value: (_) @place)
  (closure_expression body: (_) @place)]
  (#not-kind? @place block closure_expression async_block unsafe_block macro_invocation)
  (#set! form "expression"))

([(if_expression condition: (_) @place)
  (while_expression condition: (_) @place)
  (match_pattern condition: (_) @place)]
  (#not-kind? @place let_condition let_chain) (#set! form "expression"))

; Code that the compiler evaluates.
[(const_item) (static_item) (const_block) (enum_item) (type_arguments) (array_type)] @fixed
((function_item (function_modifiers "const")) @fixed)
(array_expression length: (_) @fixed)

; Counts the rounds of a loop, so that an endless one is stopped whatever it runs.
([(loop_expression body: (_) @place) (while_expression body: (_) @place) (for_expression body: (_) @place)]
  (#set! form "entry") (#set! inner) (#set! loop))
