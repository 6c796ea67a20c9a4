using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Outcomes;

/// <summary>Why orders are taken off the market. The numbers are stored.</summary>
internal enum SweepCause : byte
{
    Close,
    AuctionEnd,
    MissedAuction,
    DayEnd,
    ExpireTime,

    /// <summary>The cancels that had to wait for the uncrossing.</summary>
    Uncrossing,
    Collar,
    Restriction,
    Suspension,
    OwnSuspension,
    RiskBreach,
    Disconnect,
}

/// <summary>
/// Names orders that are to go, however many. They trade no more from that moment, and are reported in steps.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct Sweep(SweepCause cause)
{
    public const int Any = -1;

    public SweepCause Cause = cause;

    /// <summary>Each is an index, or <see cref="Any"/>.</summary>
    public int Instrument = Any;
    public int Firm = Any;
    public int Session = Any;

    public PriceRange Collar;
    public long TimeUs;

    /// <summary>It takes no order that came after it.</summary>
    public long LastArrival;
    public long LastOrderId;

    private AccountBytes _account;
    private byte _accountLength;

    /// <summary>Empty for any.</summary>
    [UnscopedRef]
    public readonly ReadOnlySpan<byte> Account => ((ReadOnlySpan<byte>)_account)[.._accountLength];

    /// <summary>It walks one session's orders, and not the books.</summary>
    public readonly bool WalksSession => Cause >= SweepCause.Suspension;

    /// <summary>Only the venue's operator reaches into a frozen book.</summary>
    public readonly bool SparesFrozenBooks => Cause >= SweepCause.Restriction && Cause != SweepCause.Suspension;

    public void SetAccount(string? account) => _accountLength = (byte)Encoding.Latin1.GetBytes(account, _account);

    [InlineArray(RiskScopeName.MaxAccountLength)]
    private struct AccountBytes
    {
        private byte _first;
    }
}

/// <summary>How far a sweep has come.</summary>
/// <param name="Instrument">The book that it is in, if it walks the books.</param>
/// <param name="Handle">The order to look at next. It is none at the end of the book or the session.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct SweepPlace(int Instrument, int Handle)
{
    public const int AtFirstOrder = -1;

    public static readonly SweepPlace End = new(int.MaxValue, OrderStore.None);

    public static SweepPlace StartOf(in Sweep sweep) => new(Math.Max(sweep.Instrument, 0), AtFirstOrder);
}
