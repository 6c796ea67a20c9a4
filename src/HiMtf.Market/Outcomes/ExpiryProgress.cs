using System.Runtime.InteropServices;

namespace HiMtf.Market.Outcomes;

/// <summary>How far the expiry of a closed instrument's orders has come.</summary>
/// <param name="Instrument">Its index.</param>
/// <param name="NextOrderId">The order to look at next; or 0 once all have been.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct ExpiryProgress(int Instrument, long NextOrderId);
