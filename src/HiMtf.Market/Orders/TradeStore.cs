using HiMtf.Market.Storage;

namespace HiMtf.Market.Orders;

/// <summary>The day's trades, in order of id. All but the latest are packed, in about 24 bytes each.</summary>
internal sealed class TradeStore : IDisposable
{
    private Slab<int> _places;
    private readonly RecordHeap _packed = new();

    // The others are packed as differences from the ids and the time of the first.
    private Trade _first;
    private Trade _latest;

    public int Count { get; private set; }

    /// <summary>It waits here for the report of its second order.</summary>
    public ref Trade Latest => ref _latest;

    public Trade this[int index]
    {
        get => index == Count - 1 ? _latest : Unpack(_packed[_places[index]], index);
        set
        {
            if (index == Count - 1)
                _latest = value;
            else
                _places[index] = Keep(value, index);
        }
    }

    /// <summary>Adds a trade for the caller to fill in.</summary>
    public ref Trade Add()
    {
        if (Count == 1)
            _first = new Trade
            {
                Id = _latest.Id,
                TimeUs = _latest.TimeUs,
                FirstExecId = _latest.FirstExecId,
            };
        if (Count > 0)
            _places[_places.Add()] = Keep(_latest, Count - 1);
        Count++;
        _latest = default;
        return ref _latest;
    }

    /// <summary>The first and the latest come whole. All but the latest follow packed, after a length.</summary>
    public void Save(Stream stream)
    {
        Span<byte> packed = stackalloc byte[RecordHeap.MaxLength];
        stream.Put(Count);
        stream.Put(_first);
        stream.Put(_latest);
        for (int index = 0; index < Count - 1; index++)
        {
            int length = Pack(this[index], index, packed);
            stream.Put((byte)length);
            stream.Write(packed[..length]);
        }
    }

    public void Load(Stream stream)
    {
        Count = stream.Take<int>();
        _first = stream.Take<Trade>();
        _latest = stream.Take<Trade>();
        for (int index = 0; index < Count - 1; index++)
        {
            int length = stream.Take<byte>();
            stream.ReadExactly(_packed.Begin(out int place)[..length]);
            _packed.End(place, length);
            _places[_places.Add()] = place;
        }
    }

    /// <summary>Leaves it empty, and ready for another day.</summary>
    public void Dispose()
    {
        _places.Dispose();
        _packed.Dispose();
        Count = 0;
        _first = default;
        _latest = default;
    }

    private int Keep(in Trade trade, int index)
    {
        int length = Pack(trade, index, _packed.Begin(out int place));
        _packed.End(place, length);
        return place;
    }

    private int Pack(in Trade trade, int index, Span<byte> buffer)
    {
        var record = new RecordWriter(buffer);
        record.WriteNumber(trade.Id - _first.Id - index);
        record.WriteNumber(trade.TimeUs - _first.TimeUs);
        record.WriteNumber(trade.FirstExecId - _first.FirstExecId);
        record.WritePrice(trade.Price);
        record.WriteNumber(trade.Quantity);
        record.Write(trade.FirstOrder);
        record.WriteNumber(trade.FirstOrder ^ trade.SecondOrder);
        record.WriteNumber(index - trade.Previous);
        record.WriteNumber(((long)trade.FirstAttribution << 1) | (trade.IsCancelled ? 1L : 0));
        record.WriteNumber(trade.SecondAttribution);
        return record.Written.Length;
    }

    private Trade Unpack(ReadOnlySpan<byte> packed, int index)
    {
        var record = new RecordReader(packed);
        var trade = new Trade
        {
            Id = record.ReadNumber() + _first.Id + index,
            TimeUs = record.ReadNumber() + _first.TimeUs,
            FirstExecId = record.ReadNumber() + _first.FirstExecId,
            Price = record.ReadPrice(),
            Quantity = record.ReadNumber(),
            FirstOrder = record.Read<int>(),
        };
        trade.SecondOrder = trade.FirstOrder ^ (int)record.ReadNumber();
        trade.Previous = index - (int)record.ReadNumber();
        long attributionAndIsCancelled = record.ReadNumber();
        trade.FirstAttribution = (int)(attributionAndIsCancelled >> 1);
        trade.IsCancelled = (attributionAndIsCancelled & 1) != 0;
        trade.SecondAttribution = (int)record.ReadNumber();
        return trade;
    }
}
