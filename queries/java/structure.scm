; What the engine needs to know of a file beside its sites.

(method_declaration type: (_) @result name: (_) @name body: (_) @body) @function
[(constructor_declaration name: (_) @name body: (_) @body)
  (compact_constructor_declaration name: (_) @name body: (_) @body)
  (static_initializer (block) @body)] @function
(lambda_expression) @function
[(class_declaration name: (_) @name) (interface_declaration name: (_) @name)
  (enum_declaration name: (_) @name) (record_declaration name: (_) @name)] @definition
[(line_comment) (block_comment)] @comment

(method_invocation object: (_)? @callee name: (_) @callee) @call
(object_creation_expression type: (_) @callee) @call
((method_invocation object: (_)? @callee name: (_) @callee
  arguments: (argument_list . (string_literal) @label .)) @call
  (#set! type "true"))
[(variable_declarator name: (_) @name) (assignment_expression left: (_) @name)] @named
