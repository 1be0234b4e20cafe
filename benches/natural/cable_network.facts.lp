town(1..62). route(A,B) :- town(A), town(B), A<B, (A*7+B*3)\13=0. route(A,A+1) :- town(A), town(A+1).
