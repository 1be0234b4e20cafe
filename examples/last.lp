last(T) :- time(T), T >= U : time(U).
