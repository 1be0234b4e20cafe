% Give every match a referee and keep the gap between the busiest and the idlest referee small.
1 <= { whistles(R,M) : licensed(R,M) } <= 1 :- match(M,_).
:- whistles(R,M1), whistles(R,M2), match(M1,Day), match(M2,Day), M1 < M2.
games(R,N) :- referee(R), N = #count { M : whistles(R,M) }.
busiest(X) :- X = #max { N : games(_,N) }.
idlest(X) :- X = #min { N : games(_,N) }.
gap(G) :- busiest(Hi), idlest(Lo), G = Hi - Lo.
:~ gap(G). [G@1]
#show whistles/2.
