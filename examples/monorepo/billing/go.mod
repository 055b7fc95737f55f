module example.invalid/billing

go 1.21
