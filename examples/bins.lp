{ in(I,B) : bin(B,_) } = 1 :- item(I,_).
load(B,N) :- bin(B,_), N = #sum{ W,I : in(I,B), item(I,W) }.
:- load(B,N), bin(B,C), N > C.
#show in/2.
