; Code that is not worth mutating.

([(import_statement) (export_statement source: (_))] @skip (#set! rule "imports"))
((call_expression function: (_) @_name) @skip (#any-of? @_name "require" "import") (#set! rule "imports"))
((expression_statement (string)) @skip (#set! rule "annotations"))
((if_statement condition: (_) @_test) @skip
  (#match? @_test "require\\.main ===? module|import\\.meta\\.(main|vitest)") (#set! rule "main-guard"))

; TypeScript's types. They are named as text, since JavaScript's grammar does not have them.
([(string) (number) (true) (false) (unary_expression) (template_string)] @skip
  (#inside? @skip literal_type type_annotation type_alias_declaration interface_declaration ambient_declaration)
  (#set! rule "annotations"))

((call_expression function: (_) @_name) @skip
  (#match? @_name "(?i)(^|\\.)(console|log|logger)\\.(log|debug|info|warn|error|trace)$") (#set! rule "logging"))
((if_statement consequence: (statement_block . (expression_statement (call_expression function: (_) @_name)) .) !alternative) @skip
  (#match? @_name "(?i)(^|\\.)(console|log|logger)\\.(log|debug|info|warn|error|trace)$") (#set! rule "logging"))

((new_expression constructor: (_) @_name arguments: (_) @skip) (#match? @_name "Error$") (#set! rule "messages"))
((call_expression function: (_) @_name) @skip (#match? @_name "^(console\\.)?assert(\\.\\w+)?$") (#set! rule "asserts"))
((call_expression function: (_) @_name arguments: (arguments (number) @skip .))
  (#any-of? @_name "setTimeout" "sleep") (#set! rule "sleeps"))
