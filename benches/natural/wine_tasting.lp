% Group tasters into panels over several rounds so that no two meet twice.
1 { sits(T,P,R) : panel(P) } 1 :- taster(T), round(R).
:- panel(P), round(R), #count{ T : sits(T,P,R) } > 4.
:- sits(A,P1,R1), sits(B,P1,R1), sits(A,P2,R2), sits(B,P2,R2), A < B, R1 < R2.
#show sits/3.
