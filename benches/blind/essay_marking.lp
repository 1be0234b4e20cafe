% Give each essay two markers, with bounded page totals and nearly equal numbers of essays per marker.
2 { marks(M,E) : marker(M), not supervises(M,E) } 2 :- essay(E,_).

pile(M,N) :- N = #count { E : marks(M,E) }, marker(M).
pages(M,P) :- P = #sum { L,E : marks(M,E), essay(E,L) }, marker(M).

:- pages(M,P), contract(M,C), C < P.
unfair :- pile(A,NA), pile(B,NB), NA > NB + 3.
:- unfair.

#show marks/2.
