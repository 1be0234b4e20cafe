% Schedule the steps of cloth batches through the vats of a dye works before closing time.
minute(0..C) :- closing(C).
1 { start(B,I,T) : minute(T) } 1 :- step(B,I,_,_).
end(B,I,T+D) :- start(B,I,T), step(B,I,_,D).

:- end(_,_,E), closing(C), E > C.
:- end(B,I,E), start(B,I+1,T), T < E.

overlap(B1,I1,B2,I2) :- step(B1,I1,V,D1), step(B2,I2,V,D2), B1 < B2,
    start(B1,I1,T1), start(B2,I2,T2), T1 < T2+D2, T2 < T1+D1.
:- overlap(_,_,_,_).

#show start/3.
