namespace HiMtf.Engine.Platform;

/// <summary>What a constructor has made so far, to be disposed in reverse order whether or not it got to its end.</summary>
internal sealed class DisposableStack : IDisposable
{
    private readonly Stack<IDisposable> _parts = [];

    public T Own<T>(T part)
        where T : IDisposable
    {
        _parts.Push(part);
        return part;
    }

    public void Dispose()
    {
        while (_parts.TryPop(out var part))
            part.Dispose();
    }
}
