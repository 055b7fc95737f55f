; What the engine needs to know of a file beside its sites.

(function_declaration name: (_) @name result: (_)? @result body: (_) @body) @function
(method_declaration name: (_) @name result: (_)? @result body: (_) @body) @function
(func_literal result: (_)? @result body: (_) @body) @function
(comment) @comment

(call_expression function: (_) @callee) @call
((call_expression function: (_) @callee
  arguments: (argument_list . [(interpreted_string_literal) (raw_string_literal)] @label .)) @call
  (#set! type "({call} || true)"))
[(const_spec name: (_) @name) (var_spec name: (_) @name) (short_var_declaration left: (_) @name)
  (assignment_statement left: (_) @name)] @named
