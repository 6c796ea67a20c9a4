// A member's program that has only the two packages. It foretells the answers to random orders, and then sends them.
// Its arguments are the venue's port and market time.
using System.Net.Sockets;
using HiMtf.Fix;
using HiMtf.Market;

const int OrderCount = 1_000;

var marketTime = DateTimeOffset.Parse(args[1]);
var random = new Random(1);
(string Isin, ListedInstrument Terms)[] instruments =
[
    ("IT0001345443", new(MarketSegment.OrderDriven, 49m) { Band = 1 }),
    ("IT0000220449", new(MarketSegment.OrderDriven, 4.5m) { Band = 1 }),
    ("XS0000000017", new(MarketSegment.HiCert, 100m) { Type = "INV CP" }),
    (
        "XS0000000025",
        new(MarketSegment.HiCert, 2m)
        {
            Type = "BULL",
            Start = new(8, 10),
            End = new(21, 55),
        }
    ),
    ("XS0000000033", new(MarketSegment.HiCert, 0.004m) { Type = "CALL", Lot = 100 }),
    ("XS0000000041", new(MarketSegment.Aim, 3m) { Band = 2, Lot = 500 }),
    (
        "XS0000000082",
        new(MarketSegment.HiCert, 45m)
        {
            Type = "FIXLEV",
            Start = new(14, 30),
            End = new(20, 0),
        }
    ),
];

using var client = new TcpClient("127.0.0.1", int.Parse(args[0]));
var parser = new FixParser(FixDictionary.Standard);
byte[] received = new byte[1 << 16];
int receivedLength = 0;
int seqNum = 0;

var logon = Begin("A"u8);
logon.Add(Tag.EncryptMethod, 0);
logon.Add(Tag.HeartBtInt, 30);
Send(ref logon);

int agreed = 0;
SortedSet<string> codes = new(StringComparer.Ordinal);
for (int i = 0; i < OrderCount; i++)
{
    var (isin, terms) = instruments[random.Next(instruments.Length)];
    var checker = new PreTradeChecker(terms);
    var order = RandomOrder(terms, checker);
    var verdict = checker.Check(order, marketTime);
    codes.Add(verdict.Code);

    SendOrder($"o{i}", isin, order);
    string answer = AnswerTo($"o{i}");
    if (answer == verdict.ToString())
        agreed++;
    else
        Console.WriteLine($"{isin} {order}: foretold '{verdict}', and got '{answer}'");
}

Console.WriteLine($"{agreed} of {OrderCount} agree: {string.Join(' ', codes)}");

T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
T Mostly<T>(T usual, params T[] others) => random.Next(4) > 0 ? usual : Any(others);

// It only buys, so that nothing trades and no breaker trips.
LimitOrder RandomOrder(ListedInstrument terms, PreTradeChecker checker)
{
    var (low, high) = checker.Limits(marketTime);
    decimal near = terms.ReferencePrice * random.Next(900, 1_100) / 1_000;
    decimal onTick = checker.NearestPrices(near, marketTime).Below ?? low;
    decimal price = Mostly(onTick, near, low, high, high * 2, 0, -onTick, onTick + 0.0000000001m, 1e20m);
    long lots = terms.Lot * random.Next(1, 50);
    long quantity = Mostly(lots, lots + 1, 0, -lots, 1_000_000, 4_000_000, 20_000_000, long.MaxValue);
    var validity = Mostly(Any(OrderValidity.Day, OrderValidity.GoodTillDate), Enum.GetValues<OrderValidity>());
    var order = new LimitOrder(OrderSide.Buy, quantity, price) { Validity = validity };
    if (validity != OrderValidity.GoodTillDate && random.Next(10) > 0)
        return order;

    var friday = DateOnly.FromDateTime(marketTime.Date).AddDays(2 + (7 * random.Next(-1, 10)));
    if (terms.Segment == MarketSegment.HiCert)
        return order with { ExpireTime = marketTime.AddHours(Any(-1, 2, 5, 7.5, 30)) };
    return order with { ExpireDate = Mostly<DateOnly?>(friday, friday.AddDays(-1), null) };
}

FixWriter Begin(ReadOnlySpan<byte> type)
{
    var writer = new FixWriter(new byte[1_024]);
    writer.Begin(type);
    writer.Add(Tag.MsgSeqNum, ++seqNum);
    writer.Add(Tag.SenderCompID, "MEMBER1");
    writer.Add(Tag.TargetCompID, "HIMTF");
    writer.Add(Tag.SendingTime, DateTime.UtcNow);
    return writer;
}

void Send(ref FixWriter writer)
{
    writer.End();
    client.Client.Send(writer.Written);
}

void SendOrder(string id, string isin, LimitOrder order)
{
    var writer = Begin("D"u8);
    writer.Add(Tag.ClOrdID, id);
    writer.Add(Tag.Symbol, isin);
    writer.Add(Tag.Side, (char)order.Side);
    writer.Add(Tag.TransactTime, DateTime.UtcNow);
    writer.Add(Tag.OrderQty, order.Quantity);
    writer.Add(Tag.OrdType, '2');
    writer.Add(Tag.Price, order.Price);
    writer.Add(Tag.TimeInForce, (char)order.Validity);
    if (order.ExpireDate is { } date)
        writer.Add(Tag.ExpireDate, date);
    if (order.ExpireTime is { } time)
        writer.Add(Tag.ExpireTime, time);
    Send(ref writer);
}

string AnswerTo(string id)
{
    while (true)
    {
        if (!parser.TryParse(NextFrame(), out var message) || message.Fault.Exists)
            throw new InvalidDataException("The venue sent a faulty message.");
        if (message.Get(Tag.ClOrdID).ToString() == id)
            return message.Get(Tag.ExecType).ToChar() == '0' ? "OK" : message.Get(Tag.Text).ToString();
    }
}

byte[] NextFrame()
{
    int length;
    while (FixFramer.Next(received.AsSpan(0, receivedLength), out length) != FrameStatus.Complete)
    {
        int count = client.Client.Receive(received.AsSpan(receivedLength));
        receivedLength += count > 0 ? count : throw new IOException("The venue closed the connection.");
    }

    byte[] frame = received[..length];
    receivedLength -= length;
    Array.Copy(received, length, received, 0, receivedLength);
    return frame;
}
