#const n=48.
referee(1..6).
match(M,M/3) :- M=1..n.
licensed(R,M) :- referee(R), M=1..n, (R*R*5+M*7+R*M*M)\11>1.
