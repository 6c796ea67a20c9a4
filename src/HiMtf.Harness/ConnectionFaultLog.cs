using QuickFix;
using QuickFix.Logger;

namespace HiMtf.Harness;

/// <summary>QuickFIX/n tells only its log when a TLS handshake fails. This hears of it, and keeps nothing.</summary>
internal sealed class ConnectionFaultLog(Action<string> onFault) : ILogFactory, ILog
{
    private const string Failed = "Connection failed";

    public ILog Create(SessionID sessionId) => this;

    public ILog CreateNonSessionLog() => this;

    public void OnEvent(string s)
    {
        if (s.StartsWith(Failed, StringComparison.Ordinal))
            onFault(s.Split('\n')[0][(s.IndexOf(':', StringComparison.Ordinal) + 1)..].Trim().TrimEnd('.'));
    }

    public void OnIncoming(string msg) { }

    public void OnOutgoing(string msg) { }

    public void Clear() { }

    public void Dispose() { }
}
