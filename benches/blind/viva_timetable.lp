% Give each viva a slot, a room and a chair, all stored in one predicate, with no double booking.
option(slot,S) :- slot(S).
option(room,R) :- room(R,_).
option(chair,C) :- chair(C).
kind(slot;room;chair).
1 { set(V,K,X) : option(K,X) } 1 :- viva(V,_), kind(K).

:- set(V,slot,S), set(W,slot,S), set(V,room,R), set(W,room,R), V < W.
:- set(V,slot,S), set(W,slot,S), set(V,chair,C), set(W,chair,C), V < W.
:- set(V,room,R), viva(V,Guests), room(R,Seats), Seats < Guests.
:- set(V,chair,C), set(V,slot,S), away(C,S).
:- earlier(V,W), set(V,slot,S), set(W,slot,T), T <= S.

#show set/3.
