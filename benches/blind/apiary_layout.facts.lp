hive(1..6). sisters(1,2;3,4;2,5). footpath(1..20,8). footpath(12,9..20).
