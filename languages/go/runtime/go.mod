module mutengine/runtime

go 1.18
