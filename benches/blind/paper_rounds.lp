% Divide streets among paper carriers, minimising first the overtime and then the gap between longest and shortest round.
{ delivers(K,S) } :- kid(K), street(S,_).
:- street(S,_), not 1 { delivers(K,S) : kid(K) } 1.
:- delivers(K,S), dog(S), scared(K).

minutes(K,M) :- kid(K), M = #sum { T,S : delivers(K,S), street(S,T) }.
overtime(K,M-A) :- minutes(K,M), allowed(K,A), M > A.
longest(X) :- X = #max { M,K : minutes(K,M) }.
shortest(X) :- X = #min { M,K : minutes(K,M) }.
gap(L-S) :- longest(L), shortest(S).

#minimize { O@2,K : overtime(K,O) ; G@1 : gap(G) }.
#show delivers/2.
