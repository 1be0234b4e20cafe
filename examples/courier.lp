#include <incmode>.
road(depot,mill). road(mill,farm). road(farm,inn). road(mill,inn).
road(Y,X) :- road(X,Y).
stop(farm). stop(inn).
at(depot,0).

#program step(t).
{ at(Y,t) : road(X,Y) } = 1 :- at(X,t-1).
served(X,t) :- at(X,t), stop(X).
served(X,t) :- served(X,t-1).

#program check(t).
:- query(t), stop(X), not served(X,t).
#show at/2.
