% Schedule the jobs of a festival stage build with precedences, a limited crew and one crane.
#const last = 260.
#const crew = 7.
hour(1..last).
{ at(J,H) : hour(H), H+D-1 <= last } = 1 :- job(J,D,_).

before(A,B) :- at(A,S), job(A,D,_), at(B,T), related(A,B), S+D <= T.
related(A,B) :- needs(B,A).
related(A,B) :- crane(A), crane(B), A != B.

:- needs(B,A), not before(A,B).
:- crane(A), crane(B), A < B, not before(A,B), not before(B,A).

running(J,S..S+D-1) :- at(J,S), job(J,D,_).
:- hour(H), #sum { N,J : running(J,H), job(J,_,N) } > crew.

#show at/2.
