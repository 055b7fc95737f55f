; What the engine needs to know of a file beside its sites.

(function_definition name: (_) @name return_type: (_)? @result body: (_) @body) @function
(lambda) @function
(class_definition name: (_) @name) @definition
(comment) @comment

; A docstring can be read, or run as a doctest, with its function never entered.
(function_definition body: (block . (expression_statement (string) @keep)))

(call function: (_) @callee) @call
((call function: (_) @callee arguments: (argument_list . (string) @label .)) @call
  (#set! type "True"))
(assignment left: (_) @name) @named

[(expression_statement) (return_statement) (raise_statement) (if_statement) (for_statement)
  (while_statement) (with_statement) (delete_statement) (assert_statement) (try_statement)
  (function_definition) (decorated_definition) (class_definition) (match_statement)] @statement
