% Each meeting takes a room that is large enough, and a slot. Early slots are better.
1 { at(M,R,T) : room(R,S), S >= N, slot(T) } 1 :- meeting(M,N).
:- at(M,R,T), at(K,R,T), M != K.
slot(1..3).
:~ at(M,_,T), meeting(M,N). [T*N,M]
#show at/3.
