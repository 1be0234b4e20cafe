% Match tenants to flats so that no two tenants would both rather swap.
{ lives(T,F) : rating(T,F,_) } = 1 :- tenant(T).
:- flat(F), 2 { lives(T,F) : tenant(T) }.
envies(A,B) :- lives(A,F), lives(B,G), rating(A,F,Own), rating(A,G,Other), Other > Own.
:- envies(A,B), envies(B,A).
#show lives/2.
