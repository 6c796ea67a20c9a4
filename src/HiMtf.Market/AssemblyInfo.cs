using System.Runtime.CompilerServices;

// The compiler already proves that each local is set before it is read.
[module: SkipLocalsInit]
