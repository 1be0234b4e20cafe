last(T) :- time(T), not time(T+1).
