#const n=40.
building(1..n). utility(water;power;fibre).
trench(I,I+1) :- I=1..n-1.
trench(I,J) :- I=1..n, J=1+(I*I*13+I*7+3)\n, |I-J|>1.
well(1). substation(2). server_room(n).
lab(B) :- building(B), B\5=0.
office(B) :- building(B), B\7=3, B<n.
