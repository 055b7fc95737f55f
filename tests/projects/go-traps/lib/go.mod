module example.invalid/lib

go 1.21
