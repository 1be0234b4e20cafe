% Book two doses per patient, properly spaced, on days when the clinic is open and has stock.
dose(first;second).
{ booked(P,K,D) : open(D) } = 1 :- patient(P,_), dose(K).
gap(P,D2-D1) :- booked(P,first,D1), booked(P,second,D2).
:- gap(P,G), patient(P,V), spacing(V,Min,_), G < Min.
:- gap(P,G), patient(P,V), spacing(V,_,Max), G > Max.
:- open(D), #count{ P,K : booked(P,K,D) } > 3.
#show booked/3.
