// Two variants of the contract-signing protocol of Even, Goldreich and Lempel.
// A and B each hold 2*pairs secrets of two bits; secrets i and pairs+i form a pair. By oblivious transfer
// each party first gets one secret of each of the other's pairs. Then they send all secrets, bit by bit.
dtmc

const int pairs;
const int variant; // 1: a party sends one bit of all its secrets in a turn; 2: of half of them

const int secrets = 2*pairs;
const int turn = variant=1 ? secrets : pairs;
const int masks = pow(2, secrets);

formula transferring = transfers < secrets;
formula pair = floor(transfers/2);
formula sending = !transferring & sentB < secrets;
formula turnOfA = floor(sentA/turn) = floor(sentB/turn);

module protocol
  transfers : [0..secrets];
  // Binary digit j is 1 if the party did not get secret j by oblivious transfer.
  lacksA : [0..masks-1];
  lacksB : [0..masks-1];
  // The bit in hand, and of how many of its secrets each party has sent it.
  bit : [1..2];
  sentA : [0..secrets];
  sentB : [0..secrets];

  [] transferring & mod(transfers,2)=0 ->
       0.5:(lacksB'=lacksB+pow(2,pair)) & (transfers'=transfers+1)
     + 0.5:(lacksB'=lacksB+pow(2,pairs+pair)) & (transfers'=transfers+1);
  [] transferring & mod(transfers,2)=1 ->
       0.5:(lacksA'=lacksA+pow(2,pair)) & (transfers'=transfers+1)
     + 0.5:(lacksA'=lacksA+pow(2,pairs+pair)) & (transfers'=transfers+1);

  [] sending & turnOfA -> (sentA'=sentA+1);
  [] sending & !turnOfA -> (sentB'=sentB+1);
  [] sentB=secrets & bit=1 -> (bit'=2) & (sentA'=0) & (sentB'=0);
  [] sentB=secrets & bit=2 -> true;
endmodule

// A party knows a whole pair once the last bit of a secret that it lacked has come.
label "kA" = bit=2 & mod(lacksA, pow(2,sentB)) > 0;
label "kB" = bit=2 & mod(lacksB, pow(2,sentA)) > 0;
