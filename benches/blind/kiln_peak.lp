% Assign pottery firings to nights so that the highest nightly power draw is as low as possible.
1 { fire(F,N) : night(N) } 1 :- firing(F,_).
:- dries_before(F,G), fire(F,N), fire(G,M), M <= N.

draw(N,K) :- night(N), K = #sum { P,F : fire(F,N), firing(F,P) ; B,base : baseload(N,B) }.
peak(X) :- X = #max { K : draw(_,K) }.

#minimize { X : peak(X) }.
#show fire/2.
