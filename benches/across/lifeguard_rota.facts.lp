#const n=70.
guard(1..14).
required(D,3+(D*D*5+D)\3) :- D=1..n.
away(G,D) :- guard(G), D=1..n, (G*G*7+D*13+G*D)\9=0.
