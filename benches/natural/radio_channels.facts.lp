channel(1..60). transmitter(T,mast(T\5)) :- T=1..25.
