% Pick the road links served on each night so that all stops with a ward get to the hospital, respecting roadworks.
{ served(N,A,B) : road(A,B) } :- night(N).
:- served(N,A,_), works(N,A).
:- served(N,_,B), works(N,B).

hop(N,A,B) :- served(N,A,B).
hop(N,B,A) :- served(N,A,B).
connected(N,S,S) :- night(N), stop(S).
connected(N,A,C) :- hop(N,A,B), connected(N,B,C).

ok(N) :- night(N), hospital(H), connected(N,W,H) : ward(W).
:- night(N), not ok(N).
:- night(N), stop(S), #count { T : hop(N,S,T) } >= 4.

#show served/3.
