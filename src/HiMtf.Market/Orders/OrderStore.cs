using System.Runtime.CompilerServices;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Orders;

/// <summary>The day's orders, in order of id. A handle is a position here, and is good until midnight.</summary>
/// <remarks>
/// A live order has a slot. Once it has finished, it is packed and its slot is used again, which keeps the slots in the
/// processor's cache. A finished order that is asked for gets a slot until the next <see cref="PackFinished"/>.
/// </remarks>
internal sealed class OrderStore : IDisposable
{
    public const int None = 0;

    // By handle: the order's slot, or minus its place among the packed orders.
    private Slab<int> _places;
    private Slab<Order> _slots;
    private readonly RecordHeap _packed = new();

    private NativeList<int> _freeSlots;
    private NativeList<Finished> _toPack;
    private long _lastId;

    public OrderStore()
    {
        _places.Add();
        _slots.Add();
    }

    /// <summary>The handle of the latest order; or none.</summary>
    public int Last => _places.Count - 1;

    /// <summary>Do not keep the reference to a finished order past the next <see cref="PackFinished"/>.</summary>
    public ref Order this[int handle]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            int place = _places[handle];
            return ref _slots[place >= 0 ? place : Unpack(handle)];
        }
    }

    public bool IsLive(int handle) => _places[handle] >= 0 && this[handle].IsLive;

    /// <summary>A copy of an order, for a search that would otherwise give many finished ones a slot.</summary>
    public Order Read(int handle)
    {
        int place = _places[handle];
        return place >= 0 ? _slots[place] : FinishedOrder.Unpack(_packed[-place]) with { Handle = handle };
    }

    /// <summary>Adds an order that has nothing but its id and its handle, for the caller to fill in.</summary>
    public ref Order Add(long orderId)
    {
        int slot = TakeSlot();
        int handle = _places.Add();
        _places[handle] = slot;
        _lastId = orderId;
        ref var order = ref _slots[slot];
        order = default;
        order.Id = orderId;
        order.Handle = handle;
        return ref order;
    }

    public int Add(in Order order)
    {
        Add(order.Id) = order with { Handle = Last };
        if (!order.IsLive)
            NoteFinished(Last);
        return Last;
    }

    public void NoteFinished(int handle) => _toPack.Add(new Finished(handle, PackedAt: 0));

    /// <summary>Call it between events, when nobody holds a reference to an order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PackFinished()
    {
        foreach (var finished in _toPack.Items)
            Pack(finished);
        _toPack.Clear();
    }

    public int Find(long orderId)
    {
        int guess = Guess(orderId);
        return IdOf(guess) == orderId ? guess : Search(orderId);
    }

    /// <summary>The order with this id; or the empty one that <see cref="None"/> stands for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Order WithId(long orderId)
    {
        int place = _places[Guess(orderId)];
        ref var order = ref _slots[Math.Max(place, 0)];
        return ref order.Id == orderId ? ref order : ref this[Search(orderId)];
    }

    /// <summary>Each order comes after the length of its packed form. A live one has 0, and comes whole.</summary>
    public void Save(Stream stream)
    {
        Span<byte> packed = stackalloc byte[RecordHeap.MaxLength];
        stream.Put(Last);
        for (int handle = 1; handle <= Last; handle++)
        {
            var order = Read(handle);
            int length = order.IsLive ? 0 : FinishedOrder.Pack(order, packed);
            stream.Put((byte)length);
            if (order.IsLive)
                stream.Put(order);
            else
                stream.Write(packed[..length]);
        }
    }

    public void Load(Stream stream)
    {
        for (int count = stream.Take<int>(); count > 0; count--)
        {
            int length = stream.Take<byte>();
            if (length == 0)
            {
                Add(stream.Take<Order>());
                continue;
            }

            stream.ReadExactly(_packed.Begin(out int place)[..length]);
            _packed.End(place, length);
            _places[_places.Add()] = -place;
        }

        _lastId = IdOf(Last);
    }

    public void Dispose()
    {
        _places.Dispose();
        _slots.Dispose();
        _packed.Dispose();
        _freeSlots.Dispose();
        _toPack.Dispose();
    }

    // Today's ids have no gaps, so only an order from an earlier day needs a search.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Guess(long orderId)
    {
        long handle = Last - (_lastId - orderId);
        return (ulong)handle <= (ulong)Last ? (int)handle : None;
    }

    private long IdOf(int handle)
    {
        int place = _places[handle];
        return place >= 0 ? _slots[place].Id : FinishedOrder.IdOf(_packed[-place]);
    }

    private int Search(long orderId)
    {
        int low = 1;
        int high = Last;
        while (low <= high)
        {
            int middle = (low + high) >>> 1;
            long id = IdOf(middle);
            if (id == orderId)
                return middle;
            if (id < orderId)
                low = middle + 1;
            else
                high = middle - 1;
        }

        return None;
    }

    private int TakeSlot()
    {
        if (_freeSlots.Count == 0)
            return _slots.Add();
        int slot = _freeSlots[^1];
        _freeSlots.Truncate(_freeSlots.Count - 1);
        return slot;
    }

    /// <returns>Its slot.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Unpack(int handle)
    {
        int packedAt = -_places[handle];
        int slot = TakeSlot();
        _slots[slot] = FinishedOrder.Unpack(_packed[packedAt]) with { Handle = handle };
        _places[handle] = slot;
        _toPack.Add(new Finished(handle, packedAt));
        return slot;
    }

    private void Pack(Finished finished)
    {
        // A side of a quote can end and start again within one event, even several times.
        ref int place = ref _places[finished.Handle];
        if (place < 0 || _slots[place].IsLive)
            return;

        ref readonly var order = ref _slots[place];
        _freeSlots.Add(place);
        if (finished.PackedAt != 0)
        {
            place = -PackAgain(order, finished.PackedAt);
            return;
        }

        int length = FinishedOrder.Pack(order, _packed.Begin(out int packedAt));
        _packed.End(packedAt, length);
        place = -packedAt;
    }

    // One that was only looked at keeps its place, or a member's requests for status would fill the memory.
    private int PackAgain(in Order order, int packedAt)
    {
        Span<byte> buffer = stackalloc byte[RecordHeap.MaxLength];
        var packed = buffer[..FinishedOrder.Pack(order, buffer)];
        return _packed[packedAt].StartsWith(packed) ? packedAt : _packed.Add(packed);
    }

    /// <param name="PackedAt">Where it was packed before; or 0.</param>
    private readonly record struct Finished(int Handle, int PackedAt);
}
