% Assign car repairs to lifts and start times, paying a penalty for every hour a car is late.
hour(0..H) :- last_hour(H).
{ on_lift(C,L) : takes(C,L,_) } = 1 :- car(C).
{ start(C,T) : hour(T) } = 1 :- car(C).
:- start(C,T), arrives(C,A), T < A.
done(C,E) :- start(C,T), on_lift(C,L), takes(C,L,D), E = T + D.
:- on_lift(C1,L), on_lift(C2,L), C1 != C2, start(C1,T1), start(C2,T2), takes(C1,L,D), T1 <= T2, T2 < T1 + D.
late(C,E-Due) :- done(C,E), promised(C,Due), E > Due.
:~ late(C,Hours), penalty(C,P). [Hours*P,C]
#show on_lift/2.
#show start/2.
