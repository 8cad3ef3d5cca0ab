// A walker drifts over a square of N x N cells until it leaves by the left or the right side.
// The cells form one large component that mixes slowly, and the pond keeps any two from being bisimilar.
dtmc

const int N;
const double drift; // upwards, in cells per N steps

const double up = (1 + 2*drift/N)/4;
const int middle = floor(N/2);

module walker
  column : [1..N] init middle;
  row : [1..N] init middle;
  [] column=1 | column=N -> true;
  [] column>1 & column<N ->
       up:(row'=min(row+1,N)) + (1/2-up):(row'=max(row-1,1))
     + 1/4:(column'=column+1) + 1/4:(column'=column-1);
endmodule

label "left" = column=1;
label "right" = column=N;
label "pond" = column>1 & 2*column<N & 5*row<N;
