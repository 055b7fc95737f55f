; What the engine needs to know of a file beside its sites. TypeScript's grammars extend
; JavaScript's, so every query in this folder serves all three.

[(function_declaration name: (_) @name body: (_) @body)
  (generator_function_declaration name: (_) @name body: (_) @body)
  (method_definition name: (_) @name body: (_) @body)
  (function_expression body: (_) @body)
  (generator_function body: (_) @body)
  (arrow_function body: (_) @body)] @function
(class_declaration name: (_) @name) @definition
(variable_declarator name: (identifier) @name value: [(arrow_function) (function_expression)]) @definition
(comment) @comment

[(call_expression function: (_) @callee) (new_expression constructor: (_) @callee)] @call
((call_expression function: (_) @callee arguments: (arguments . (string) @label .)) @call
  (#set! type "true"))
[(variable_declarator name: (_) @name) (assignment_expression left: (_) @name)] @named
