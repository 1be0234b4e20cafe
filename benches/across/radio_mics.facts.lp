#const n=30.
mic(1..n). channel(1..2*n).
nearby(A,B,2+(A*7+B*B)\8) :- mic(A), mic(B), A<B, (A*A*31+B*17+A*B)\11<2.
jammed(M,C) :- mic(M), channel(C), (M*13+C*C*7+C)\17=0.
