using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Risk;

/// <summary>A scope's long and short figures in each instrument by itself, in the units of its other figures.</summary>
internal struct Positions : IDisposable
{
    // In order of instrument. An entry stays until midnight.
    private NativeList<Position> _entries;
    private int _lastIndex;

    /// <summary>The highest figure of any instrument; or 0.</summary>
    public readonly Int128 FindHighest()
    {
        Int128 highest = 0;
        foreach (ref readonly var position in _entries.Items)
            highest = Int128.Max(highest, position.Higher);
        return highest;
    }

    /// <summary>The long figure for a buy, and the short one for a sell.</summary>
    public Int128 FigureOf(int instrument, Side side)
    {
        if (!TryFind(instrument))
            return 0;
        return side == Side.Buy ? _entries[_lastIndex].Long : _entries[_lastIndex].Short;
    }

    /// <returns>The instrument's higher figure afterwards.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Int128 Add(int instrument, Int128 toLong, Int128 toShort)
    {
        if (!TryFind(instrument))
            _entries.Insert(_lastIndex, new Position { Instrument = instrument });
        ref var position = ref _entries[_lastIndex];
        position.Long += toLong;
        position.Short += toShort;
        return position.Higher;
    }

    /// <summary>An entry that has come back to nothing is left out, as a fresh count would not make it.</summary>
    public readonly void Save(Stream stream) =>
        stream.PutAll<Position>(Array.FindAll(_entries.Items.ToArray(), each => each.Long != 0 || each.Short != 0));

    public void Load(Stream stream) => stream.TakeAll(ref _entries);

    public void Dispose()
    {
        _entries.Dispose();
        _lastIndex = 0;
    }

    /// <summary>Leaves the last index at the instrument's entry, or where that belongs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryFind(int instrument) => IsAtLastIndex(instrument) || Search(instrument);

    private readonly bool IsAtLastIndex(int instrument) =>
        _lastIndex < _entries.Count && _entries[_lastIndex].Instrument == instrument;

    private bool Search(int instrument)
    {
        int index = _entries.Items.BinarySearch(new InstrumentKey(instrument));
        _lastIndex = index >= 0 ? index : ~index;
        return index >= 0;
    }

    private readonly struct InstrumentKey(int instrument) : IComparable<Position>
    {
        public int CompareTo(Position other) => instrument - other.Instrument;
    }

    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    private struct Position
    {
        public Int128 Long;
        public Int128 Short;
        public int Instrument;

        public readonly Int128 Higher => Int128.Max(Long, Short);
    }
}
