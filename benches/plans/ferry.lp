% A ferry for two cars brings each car to its own port.
#include <incmode>.
port(0..5). lane(P,(P+1)\6) :- port(P). lane(Q,P) :- lane(P,Q).
trip(1,0,3). trip(2,1,4). trip(3,2,0). trip(4,5,2). trip(5,4,1). trip(6,3,5).
ferry(0,0). at(C,P,0) :- trip(C,P,_).

#program step(t).
{ sail(Q,t) : lane(P,Q); board(C,t) : at(C,P,t-1); leave(C,t) : aboard(C,t-1) } = 1 :- ferry(P,t-1).
ferry(Q,t) :- sail(Q,t).
ferry(P,t) :- ferry(P,t-1), not sail(_,t).
aboard(C,t) :- board(C,t).
aboard(C,t) :- aboard(C,t-1), not leave(C,t).
at(C,P,t) :- leave(C,t), ferry(P,t).
at(C,P,t) :- at(C,P,t-1), not board(C,t).
:- #count{ C : aboard(C,t) } > 2.

#program check(t).
:- query(t), trip(C,_,P), not at(C,P,t).
#show sail/2. #show board/2. #show leave/2.
