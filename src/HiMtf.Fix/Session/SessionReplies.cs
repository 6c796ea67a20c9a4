using HiMtf.Fix.Values;

namespace HiMtf.Fix.Session;

/// <summary>Composes the session-level messages that a <see cref="FixSession"/> sends.</summary>
internal readonly struct SessionReplies(ISessionHost host)
{
    /// <summary>The longest value of a member's that a reply repeats.</summary>
    public const int MaxEchoLength = 256;

    private const int BufferLength = 4096;

    // Each routing field of a rejected message, and the one that sends the Reject back the same way.
    private static readonly int[] _routes =
    [
        Tag.OnBehalfOfCompID,
        Tag.DeliverToCompID,
        Tag.OnBehalfOfSubID,
        Tag.DeliverToSubID,
        Tag.OnBehalfOfLocationID,
        Tag.DeliverToLocationID,
        Tag.SenderSubID,
        Tag.TargetSubID,
        Tag.SenderLocationID,
        Tag.TargetLocationID,
    ];

    public void Logon(AcceptedLogon logon, long heartBtInt, bool echoReset, long nextExpected)
    {
        var fields = new FixWriter(stackalloc byte[128]);
        fields.Add(Tag.EncryptMethod, '0');
        fields.Add(Tag.HeartBtInt, heartBtInt);
        if (echoReset)
            fields.Add(Tag.ResetSeqNumFlag, 'Y');
        if (nextExpected > 0)
            fields.Add(Tag.NextExpectedMsgSeqNum, nextExpected);
        host.LogOn(logon, fields.Written);
    }

    /// <summary>Sends a Heartbeat or a TestRequest.</summary>
    public void Probe(MsgType type, ReadOnlySpan<byte> testReqId)
    {
        var fields = new FixWriter(stackalloc byte[2 * MaxEchoLength]);
        fields.Add(Tag.TestReqID, testReqId);
        host.Send(type, fields.Written);
    }

    public void ResendRequest(long first)
    {
        var fields = new FixWriter(stackalloc byte[128]);
        fields.Add(Tag.BeginSeqNo, first);
        fields.Add(Tag.EndSeqNo, '0');
        host.Send(MsgType.ResendRequest, fields.Written);
    }

    public void Logout(string text)
    {
        var fields = new FixWriter(stackalloc byte[BufferLength]);
        fields.Add(Tag.Text, text);
        host.Send(MsgType.Logout, fields.Written);
    }

    public void Reject(in FixMessage message, FixFault fault, string? text = null)
    {
        var fields = new FixWriter(stackalloc byte[BufferLength]);
        for (int i = 0; i < _routes.Length; i++)
            fields.Add(_routes[i ^ 1], Echo(message[_routes[i]]));
        fields.Add(Tag.RefSeqNum, message.Number(Tag.MsgSeqNum, 0));
        if (fault.Tag is { } tag)
            fields.Add(Tag.RefTagID, tag);
        fields.Add(Tag.RefMsgType, Echo(message[Tag.MsgType]));
        fields.Add(Tag.SessionRejectReason, (long)fault.Reason);
        fields.Add(Tag.Text, text ?? fault.Text);
        host.Send(MsgType.Reject, fields.Written);
    }

    private static ReadOnlySpan<byte> Echo(ReadOnlySpan<byte> value) => value[..Math.Min(value.Length, MaxEchoLength)];
}
