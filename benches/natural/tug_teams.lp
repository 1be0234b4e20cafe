% Split pullers into tug-of-war teams whose total weights differ only a little.
1 { member(P,T) : team(T) } 1 :- puller(P,_).
total(T,W) :- team(T), W = #sum{ K,P : member(P,T), puller(P,K) }.
:- total(T1,W1), total(T2,W2), W1 - W2 > 25.
#show member/2.
