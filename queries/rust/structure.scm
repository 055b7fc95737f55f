; What the engine needs to know of a file beside its sites.

(function_item name: (_) @name return_type: (_)? @result body: (_) @body) @function
(closure_expression) @function
(async_block) @function
(impl_item type: [(type_identifier) @name (generic_type type: (_) @name)]) @definition
[(trait_item name: (_) @name) (mod_item name: (_) @name)] @definition
[(line_comment) (block_comment)] @comment

(call_expression function: (_) @callee) @call
(macro_invocation macro: (_) @callee) @call
((call_expression function: (_) @callee arguments: (arguments . (string_literal) @label .)) @call
  (#set! type "({call} || true)"))
[(const_item name: (_) @name) (static_item name: (_) @name) (let_declaration pattern: (_) @name)] @named

((_ (attribute_item (attribute (identifier) @_name)) . [(attribute_item) (line_comment)]* .
  [(function_item) (impl_item) (mod_item) (const_item) (static_item) (trait_item)
    (expression_statement) (let_declaration) (block)] @conditional)
  (#eq? @_name "cfg"))
