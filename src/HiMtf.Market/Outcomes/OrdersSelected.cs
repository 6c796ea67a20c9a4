using System.Runtime.InteropServices;
using HiMtf.Market.Orders;

namespace HiMtf.Market.Outcomes;

internal enum SelectionPurpose : byte
{
    MassStatus,
    MassCancel,

    /// <summary>Format 2 only.</summary>
    CancelOnDisconnect,
}

/// <summary>
/// The orders of a long answer are now fixed. A mass status request's id and route follow, and from format 3 the
/// request's other criteria.
/// </summary>
/// <param name="Session">Whose orders. A drop copy stands for all sessions of its firm.</param>
/// <param name="Instrument">One instrument, or <see cref="Request.NoInstrument"/> for all.</param>
/// <param name="Side">One side, or none for both.</param>
/// <param name="TimeUs">When, by which it is known which books are open, and which are frozen.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct OrdersSelected(
    SelectionPurpose Purpose,
    ushort Session,
    int Instrument,
    Side Side,
    long TimeUs
);
