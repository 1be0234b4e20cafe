% Park every vehicle on a ferry deck without overloading any deck.
1 { parked(V,D) : deck(D,_) } 1 :- vehicle(V,_).
deck_weight(D,W) :- deck(D,_), W = #sum { K,V : parked(V,D), vehicle(V,K) }.
:- deck_weight(D,W), deck(D,Limit), W > Limit.
:- hazardous_pair(A,B), parked(A,D), parked(B,D).
#show parked/2.
