% Start every bakery batch within its window without ever drawing more power than the fuse allows.
minute(0..End) :- day_end(End).
1 { switch_on(B,T) : T = From..To } 1 :- window(B,From,To).
running(B,T) :- switch_on(B,S), batch(B,Len,_), minute(T), S <= T, T < S + Len.
draw(T,P) :- minute(T), P = #sum { KW,B : running(B,T), batch(B,_,KW) }.
blown(T) :- draw(T,P), fuse(Max), P > Max.
:- blown(T).
:- after(B2,B1), switch_on(B1,S1), switch_on(B2,S2), batch(B1,Len,_), S2 < S1 + Len.
#show switch_on/2.
