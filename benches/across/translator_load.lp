% Hand out documents to translators so that the largest number of pages anyone gets is minimal.
{ translates(T,D) } :- speaks(T,L), document(D,L,_).
:- document(D,_,_), not 1 #count { T : translates(T,D) } 1.
translator(T) :- speaks(T,_).
pages(T,N) :- translator(T), N = #sum { P,D : translates(T,D), document(D,_,P) }.
heaviest(M) :- M = #max { N,T : pages(T,N) }.
#minimize { M@1 : heaviest(M) }.
#show translates/2.
