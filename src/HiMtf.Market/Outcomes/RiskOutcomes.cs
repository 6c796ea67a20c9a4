using System.Runtime.InteropServices;
using HiMtf.Market.Risk;

namespace HiMtf.Market.Outcomes;

/// <summary>A scope is blocked, or released. Scopes and their limits are named by their indexes at the time.</summary>
/// <remarks>From format 3, a block is followed by its market time and its cause in words.</remarks>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct RiskBlockChanged(int Scope, BlockedBy BlockedBy);

/// <summary>A warning or a breach has been told.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct RiskNewsChanged(int Scope, int Limit, LimitNews News);

/// <summary>Whether a firm's suspension is its own doing.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct OwnSuspension(ushort Firm, bool IsOwn);

/// <summary>An order in a frozen book is to be cancelled after the uncrossing.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct CancelDeferred(int Handle);
