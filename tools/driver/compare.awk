# Compares two outputs of the driver, the native build's first. It fails unless they name
# the same estimates, and each pair is within 4.5 standard errors of their difference.

{ sub(/\r$/, "") }

NF != 3 || $2 !~ /^-?[0-9]/ || $3 !~ /^[0-9]/ || $3 == 0 {
  print "Not an estimate with a standard error: " $0
  failed = 1
  next
}

FILENAME == ARGV[1] { estimate[$1] = $2; error[$1] = $3; expected++; next }

!($1 in estimate) { print "The native build has no " $1; failed = 1; next }

{
  z = sqrt(($2 - estimate[$1]) ^ 2 / ($3 ^ 2 + error[$1] ^ 2))
  if (z > largest) largest = z
  if (z > 4.5) {
    print $1 " is " $2 ", but " estimate[$1] " in the native build."
    failed = 1
  }
  compared++
}

END {
  printf "Compared %d of %d estimates. The largest gap is %.2f standard errors.\n", \
    compared, expected, largest
  exit failed || compared == 0 || compared != expected
}
